"""What the report shows of the marts: rows for its tables, and columns for its charts."""

from collections import defaultdict
from typing import Any

from warranty.report.summary import Row, by_product
from warranty.warehouse.connection import Connection, fetch_rows, run_sql

# The marts that are shown as they are. The others go through the views in sql/report/.
_AS_TABLES = (
    "accelerated_tests",
    "allocation",
    "availability",
    "delphi_rounds",
    "diagram",
    "diagram_links",
    "expert_models",
    "fmea_ranking",
    "model_checks",
    "usage_fits",
    "usage_rates",
    "what_if",
)
_AS_CHARTS = (
    "goodness_of_fit",
    "mode_fits",
    "mode_split_ages",
    "mode_split_classes",
    "mode_splits",
)


def page_tables(connection: Connection) -> dict[str, dict[str | None, list[Row]]]:
    """Return each table's rows, by product."""
    return {
        name: by_product(fetch_rows(connection, f"from {source}"))
        for name, source in _sources(connection, "table", _AS_TABLES).items()
    }


def chart_data(connection: Connection) -> dict[tuple[str, str | None], str]:
    """Return, for each product (None) and component, a JSON object of columns by source."""
    import polars as pl

    members: dict[Any, list[str]] = defaultdict(list)
    encoded = pl.struct(pl.exclude("product", "component")).struct.json_encode().alias("json")
    for name, source in _sources(connection, "chart", _AS_CHARTS).items():
        frame = (
            connection.sql(f"from {source}").pl().with_columns(pl.col(pl.Float64).round_sig_figs(5))
        )
        grouped = frame.group_by("product", "component", maintain_order=True).agg(pl.all())
        for product, component, text in grouped.select("product", "component", encoded).iter_rows():
            members[product, component].append(f'"{name}":{text}')
    return {key: "{" + ",".join(texts) + "}" for key, texts in members.items()}


def _sources(connection: Connection, kind: str, marts: tuple[str, ...]) -> dict[str, str]:
    run_sql(connection, f"report/{kind}s")
    views = connection.execute(
        "select view_name from duckdb_views() where temporary and not internal order by all"
    )
    return {mart: f"marts.{mart}" for mart in marts} | {
        view.removeprefix(f"{kind}_"): view
        for (view,) in views.fetchall()
        if view.startswith(f"{kind}_")
    }
