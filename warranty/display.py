"""Small pieces of HTML, for a notebook to show. Users' text stays text in them."""

from collections.abc import Iterable, Mapping
from html import escape


def html_facts(title: str, facts: Mapping[str, str]) -> str:
    rows = "".join(
        f'<tr><th style="text-align: left">{escape(name)}</th><td>{escape(value)}</td></tr>'
        for name, value in facts.items()
    )
    return f"<table><caption><b>{escape(title)}</b></caption>{rows}</table>"


def html_sections(title: str, sections: Iterable[tuple[str, list[str]]]) -> str:
    parts = [f"<h3>{escape(title)}</h3>"]
    for heading, lines in sections:
        items = "".join(f"<li>{escape(line)}</li>" for line in lines)
        parts.append(f"<h4>{escape(heading)}</h4><ul>{items}</ul>")
    # Without these classes, Jupyter takes the text between two dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
