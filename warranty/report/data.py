"""What the report shows of the marts: rows for its tables, and columns for its charts."""

from collections import defaultdict
from typing import Any

from warranty.report.summary import Row, by_product
from warranty.warehouse.connection import Connection, fetch_rows, sql_text

# Tables on the page, by what follows "from" in their query.
_TABLES = {
    "ranking": f"({sql_text('report/ranking').rstrip().removesuffix(';')})",
    "components": f"({sql_text('report/components').rstrip().removesuffix(';')})",
    "system": "marts.system_reliability where is_horizon or is_warranty_end",
    "subsystems": "marts.subsystem_reliability where is_horizon order by age, reliability",
    "lives": """(select * replace (if(level = 'system', 'the system', name) as name), rowid as position
        from marts.life_summary where level != 'component') order by level desc, name, position""",
    "importance": """marts.importance where product in (select product from marts.diagram)
        qualify row_number() over (partition by product, age order
            by improvement_potential desc, element) <= 12
        order by age, improvement_potential desc, element""",
    "sets": """(select product, kind, set_number, list(element order by element) as elements
        from marts.minimal_sets group by all) order by kind, set_number""",
    "reserves": """marts.reserves
        qualify row_number() over (partition by product order by reserve desc,
            remaining_claims desc) <= 11
        order by component is not null, reserve desc, remaining_claims desc, component""",
    "warranty_costs": "marts.warranty_costs where component is null",
    "exposure_corrections": "marts.exposure_corrections order by failing desc",
    "in_service": "marts.in_service_reliability where is_horizon",
    "group_tests": "marts.group_tests order by p_value, component",
    "notices": "marts.notices order by level desc, topic, component, message",
    "cohorts": (
        "(select distinct product from marts.cohort_claims where component is null and claims > 0)"
    ),
    "coming": "marts.forecast where component is null and cumulative > 0",
    "waits": "(select distinct product from marts.waits)",
    **{
        mart: f"marts.{mart}"
        for mart in (
            "diagram",
            "diagram_links",
            "usage_rates",
            "usage_fits",
            "availability",
            "allocation",
            "what_if",
            "fmea_ranking",
            "model_checks",
            "expert_models",
            "delphi_rounds",
            "accelerated_tests",
            "stress_strength",
        )
    },
}

_FAILING = "1 - reliability as failing"
_BAND = f"age, {_FAILING}, 1 - upper as least, 1 - lower as most"
# Charts, and the tables of a component's panel. A mart without `component` is the system's.
_CHARTS = {
    "system_reliability": f"null::varchar as component, {_BAND}, hazard, density, extrapolated",
    "component_reliability": f"component, {_BAND}, extrapolated, is_horizon",
    "alternative_curves": f"component, curve, {_FAILING}",
    "survival_curves": (
        f"component, age, {_FAILING}, 1 - upper as least, 1 - lower as most, 1 - fitted as fitted"
    ),
    "actuarial_table": "component, age_from, age_to, hazard, hazard_error, fitted_hazard",
    "distribution_fits": (
        "component, distribution, estimator, shape, scale, location, aic_above_best, is_used"
    ),
    "distribution_curves": f"component, age, {_FAILING}",
    "goodness_of_fit": "component, distribution, chi_square_p_value, ks_p_value",
    "mode_fits": "component, method, mode, failures, fraction, shape, scale",
    "mode_splits": "* exclude (product)",
    "mode_split_classes": "* exclude (product)",
    "mode_split_ages": "* exclude (product)",
    "group_fits": f"component, compared, value, units, failures, shape, scale, {_BAND}",
    "group_curves": f"component, compared, value, age, {_FAILING}",
    "forecast": (
        "component, period::varchar as period, expected, cumulative, cumulative_lower,"
        " cumulative_upper, lognormal_cumulative"
    ),
    "waits": "null::varchar as component, kind, wait, share",
    "alerts": "component, kind, coalesce(period::varchar, period_number::varchar) as period",
}
# A curve is thinned to about this many points, so that daily dates do not swell the page.
_POINTS = 60
_THINNED = {"survival_curves": "component", "group_curves": "component, compared, value"}
_OTHER_CHARTS = {
    "lives": (
        "select product, name as component, measure, life, lower, upper, extrapolated from"
        " marts.life_summary where level = 'component'"
    ),
    "pareto": """select product, null::varchar as component, element, first_failure_share
        as share from marts.importance
        qualify age = max(age) over (partition by product) order by product, share desc, element""",
    "cohort_cells": """select product, component, coalesce(build_period::varchar,
        build_number::varchar) as built,
        months_in_service as month, units from marts.cohort_claims where component is null""",
    "cohort_claims": "select product, component, claims from marts.cohort_claims",
}


def page_tables(connection: Connection) -> dict[str, dict[str | None, list[Row]]]:
    """Return each table's rows, by product."""
    return {
        name: by_product(fetch_rows(connection, f"from {source}"))
        for name, source in _TABLES.items()
    }


def chart_data(connection: Connection) -> dict[tuple[str, str | None], str]:
    """Return, for each product (None) and component, a JSON object of columns by mart."""
    import polars as pl

    queries = {
        mart: f"select product, {columns} from marts.{mart}" for mart, columns in _CHARTS.items()
    }
    for mart, curve in _THINNED.items():
        queries[
            mart
        ] += f""" window curve as (partition by product, {curve}), by_age as (curve order by age)
            qualify (row_number() over by_age - 1) % (count(*) over curve // {_POINTS} + 1) = 0
                or row_number() over by_age = count(*) over curve
            order by rowid"""
    members: dict[Any, list[str]] = defaultdict(list)
    for name, query in (queries | _OTHER_CHARTS).items():
        frame = connection.sql(query).pl().with_columns(pl.col(pl.Float64).round_sig_figs(5))
        grouped = frame.group_by("product", "component", maintain_order=True).agg(pl.all())
        encoded = pl.struct(pl.exclude("product", "component")).struct.json_encode().alias("json")
        for product, component, text in grouped.select("product", "component", encoded).iter_rows():
            members[product, component].append(f'"{name}":{text}')
    return {key: "{" + ",".join(texts) + "}" for key, texts in members.items()}
