"""The manual is true: its links lead somewhere, its settings load, and its examples run."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from pydantic import BaseModel

from warranty.settings import Settings

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in BLOCK.findall(text_of(page)) if kind == language]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_settings_load(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"
    for settings in blocks(page, "toml"):
        Settings.model_validate(tomllib.loads(settings))


def test_every_page_is_listed_in_the_readme():
    readme = text_of(ROOT / "README.md")
    assert [page.name for page in PAGES[2:] if f"docs/{page.name}" not in readme] == []


def test_every_setting_is_listed():
    def keys(annotation):
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            for name, field in annotation.model_fields.items():
                yield field.alias or name
                yield from keys(field.annotation)
        for argument in getattr(annotation, "__args__", ()):
            yield from keys(argument)

    listed = "".join(text_of(ROOT / f"docs/{page}.md") for page in ("settings", "inputs", "alerts"))
    assert {key for key in keys(Settings) if not re.search(rf"[`\[ ]{key}[`\].]", listed)} == set()


def test_the_architecture_names_only_files_that_exist():
    paths = re.findall(r"`([\w/]+(?:/|\.py|\.sql))`", text_of(ROOT / "docs/architecture.md"))
    present = [
        f"{path.as_posix()}{'/' if path.is_dir() else ''}"
        for folder in ("warranty", "sql", "pipelines", "tests", "data", "requirements")
        for path in [ROOT / folder, *(ROOT / folder).rglob("*")]
    ]
    assert [path for path in paths if not any(each.endswith(f"/{path}") for each in present)] == []


def test_the_python_examples_run(capsys):
    exec("\n".join(blocks(ROOT / "docs/python.md", "python")), {})
    assert "The remaining warranty needs a reserve of" in capsys.readouterr().out


def test_the_tutorial(tmp_path, monkeypatch, cli):
    """Its commands run in order, and print what it shows, but for the digits of estimates."""

    def without_figures(text):
        return re.sub(r"\d[\d,.]*\d|\d", "0", " ".join(text.split()))

    monkeypatch.chdir(tmp_path)
    codes, printed = [], ""
    for kind, body in BLOCK.findall(text_of(ROOT / "docs/tutorial.md")):
        if kind == "sh":
            ended = cli(*shlex.split(body)[1:])
            codes.append(ended.code)
            printed = ended.out + ended.err
        elif kind == "toml":
            with Path("mine/warranty.toml").open("a" if body.startswith("# Add") else "w") as file:
                file.write(body)
        else:
            for line in body.splitlines():
                assert without_figures(line) in without_figures(printed)

    # Only the first check is refused, for its two currencies.
    assert codes == [0, 0, 2, 0, 0, 0, 0, 0]
