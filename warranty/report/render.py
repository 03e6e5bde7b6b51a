"""Write the report: one HTML file that holds its data, its styles and its scripts."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from warranty import words
from warranty.report.data import chart_data, page_tables
from warranty.report.diagram import diagram_tree
from warranty.report.summary import Row, Summary
from warranty.warehouse.connection import Connection, fetch_rows, sql_text

_SCRIPTS = ("elements.js", "plot.js", "charts.js", "component.js", "page.js")


def render_report(connection: Connection, summary: Summary, path: Path) -> None:
    # Only "<" could end a script element early, and JSON can write it otherwise.
    charts = {
        key: Markup(text.replace("<", "\\u003c")) for key, text in chart_data(connection).items()
    }
    static = files("warranty.report") / "static"
    page = (
        _environment()
        .get_template("report.html")
        .stream(
            summary=summary,
            settings=json.loads(summary.run["settings"]),
            tables=page_tables(connection),
            charts=charts,
            audit=fetch_rows(connection, sql_text("report/audit")),
            diagram_tree=diagram_tree,
            style=Markup((static / "report.css").read_text(encoding="utf-8")),
            plotly=Markup(get_plotlyjs()),
            script=Markup(
                "\n".join((static / name).read_text(encoding="utf-8") for name in _SCRIPTS)
            ),
        )
    )
    page.dump(str(path), encoding="utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("warranty.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=words.number,
        percent=words.percent,
        money=words.money,
        plural=words.plural,
        text=lambda value: words.NOTHING if value is None else value,
        yes=lambda value: "yes" if value else "no",
        failing=lambda reliability: words.percent(None if reliability is None else 1 - reliability),
        precise=lambda value: words.NOTHING if value is None else f"{value:.6f}",
        p_value=lambda value: (
            words.NOTHING if value is None else "<0.001" if value < 0.001 else f"{value:.3f}"
        ),
        meaning=shape_meaning,
    )
    return environment


def shape_meaning(fit: Row) -> str:
    if fit["shape"] is None or fit["status"] not in ("fitted", "supplied"):
        return ""
    if fit["modes"] in (2, 3):
        return "two modes" if fit["modes"] == 2 else "three modes"
    lower, upper = fit["shape_lower"], fit["shape_upper"]
    if lower is None:  # The shape was supplied, or set as known.
        if abs(fit["shape"] - 1) < 0.1:
            return "random"
        lower = upper = fit["shape"]
    if lower > 1:
        return "wear-out"
    return "early failures" if upper and upper < 1 else "random"
