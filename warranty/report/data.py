"""What the report shows of the marts, as JSON for its scripts.

Tables are read when the page opens. Series are far larger, so each product's and component's are
read only when its page is. Each is a file of that name in `sql/report/`, or a mart as it stands.
"""

from collections import defaultdict
from importlib.resources import files

from warranty.warehouse.connection import Connection, sql_text

Subject = tuple[str, str | None]  # A product, and its component or None for the whole.

_MARTS_AS_TABLES = (
    "accelerated_tests",
    "allocation",
    "availability",
    "delphi_rounds",
    "expert_models",
    "exposure_corrections",
    "fmea_ranking",
    "group_effects",
    "group_tests",
    "model_checks",
    "roll_forward",
    "usage_fits",
    "usage_rates",
    "what_if",
)
_MARTS_AS_SERIES = (
    "goodness_of_fit",
    "mode_fits",
    "mode_split_ages",
    "mode_split_classes",
    "mode_splits",
)
_SERIES_DIGITS = 5


def tables_as_json(connection: Connection) -> str:
    """Return an object that holds each table as lists by column. Empty tables are left out."""
    import polars as pl

    members = []
    for name, query in _queries("tables", _MARTS_AS_TABLES).items():
        frame = connection.sql(query).pl()
        if not frame.is_empty():
            columns = frame.select(pl.struct(pl.all().implode()).struct.json_encode()).item()
            members.append(f'"{name}":{columns}')
    return _json_object(members)


def series_as_json(connection: Connection) -> dict[Subject, str]:
    """Return such an object for each product and component, with its numbers rounded."""
    import polars as pl

    rounded = (
        pl.col(pl.Float64).round_sig_figs(_SERIES_DIGITS),
        pl.col(pl.List(pl.Float64)).list.eval(pl.element().round_sig_figs(_SERIES_DIGITS)),
    )
    encoded = pl.struct(pl.exclude("product", "component")).struct.json_encode().alias("json")
    members: dict[Subject, list[str]] = defaultdict(list)
    for name, query in _queries("series", _MARTS_AS_SERIES).items():
        frame = connection.sql(query).pl()
        if frame.is_empty():
            continue
        subjects = frame.with_columns(rounded).group_by("product", "component", maintain_order=True)
        rows = subjects.agg(pl.all()).select("product", "component", encoded).iter_rows()
        for product, component, columns in rows:
            members[product, component].append(f'"{name}":{columns}')
    return {subject: _json_object(texts) for subject, texts in members.items()}


def _queries(folder: str, marts: tuple[str, ...]) -> dict[str, str]:
    paths = (files("warranty_sql") / "report" / folder).iterdir()
    names = sorted(path.name.removesuffix(".sql") for path in paths)
    as_they_stand = {mart: f"from marts.{mart}" for mart in marts}
    return as_they_stand | {name: sql_text(f"report/{folder}/{name}") for name in names}


def _json_object(members: list[str]) -> str:
    return "{" + ",".join(members) + "}"
