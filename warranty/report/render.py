"""Write the report: one HTML file that holds its data, its styles and the scripts that draw it."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from warranty.report.data import series_as_json, tables_as_json
from warranty.report.diagram import diagrams
from warranty.report.summary import Summary
from warranty.report.text import sections
from warranty.report.wording import BASES
from warranty.warehouse.connection import Connection
from warranty.words import currency_sign, moment

# The scripts share one scope. Each folder uses only those before it.
_SCRIPT_FOLDERS = ("base", "charts", "cards", "pages")


def render_report(connection: Connection, summary: Summary, path: Path) -> None:
    """Write the report, on the connection that `summarise` has prepared."""
    series = series_as_json(connection)
    outline = _outline(summary) | {"diagrams": diagrams(connection), "subjects": list(series)}
    page = _template().stream(
        summary=summary,
        sections=sections(summary),
        outline=_embedded(json.dumps(outline, default=str, ensure_ascii=False, allow_nan=False)),
        tables=_embedded(tables_as_json(connection)),
        series=map(_embedded, series.values()),
        style=_static("styles"),
        script=_static(*_SCRIPT_FOLDERS),
    )
    page.dump(str(path), encoding="utf-8")


def _outline(summary: Summary) -> dict[str, Any]:
    """Return the summary as the scripts take it, with the few settings that they name."""
    settings = summary.settings
    analysis = settings["analysis"]
    return {
        "title": summary.title,
        "run": {
            "id": summary.run_id,
            "started": moment(summary.run["started_at"]),
            "asOf": summary.run["as_of"],
            "version": summary.run["version"],
        },
        "settings": {
            "unit": analysis["unit"],
            "ages": analysis["ages"],
            "rollup": analysis["rollup"],
            "fixedShape": analysis["fixed_shape"],
            "confidence": analysis["confidence"],
            "step": settings["forecast"]["step"],
            "isPooled": settings["forecast"]["model"] == "pooled",
            "modesAlpha": settings["modes"]["alpha"],
            "mostModes": settings["modes"]["max"],
            "currencySign": currency_sign(settings["costs"].get("currency")),
        },
        "basisWords": BASES,
        "products": [
            answer.facts
            | {"headline": answer.headline, "certainty": answer.certainty, "doubts": answer.doubts}
            for answer in summary.answers
        ],
        "total": summary.total,
        "alerts": summary.alerts,
        "findings": summary.findings,
        "urgent": summary.urgent,
        "doubts": summary.doubts,
        "reserveMoves": summary.reserve_moves,
        "changes": summary.changes,
    }


def _embedded(json_text: str) -> Markup:
    """Only "<" could end a script element early, and JSON can write it otherwise."""
    return Markup(json_text.replace("<", "\\u003c"))


@cache
def _static(*folders: str) -> Markup:
    static = files("warranty.report") / "static"
    paths = (path for name in folders for path in sorted((static / name).iterdir(), key=str))
    return Markup("\n".join(path.read_text(encoding="utf-8") for path in paths))


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("warranty.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")
