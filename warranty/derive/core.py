"""Build `core`, in memory: each claim's status and age, and each component's life table."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from warranty.clock import Clock
from warranty.derive.as_of import MIN_WAITS, read_clock
from warranty.errors import RefusedInput, located
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.section import name_key
from warranty.warehouse.connection import (
    Connection,
    create_table,
    fetch_rows,
    run_sql,
    set_variables,
    sql_text,
)
from warranty.warehouse.marts import record

_MAX_FORECAST_DAYS = 73_000
_MODELS = (
    "time",
    "production",
    "identified_claims",
    "products",
    "cohorts",
    "aged_claims",
    "claims",
    "components",
    "life_table",
    "cells",
    "waits",
    "usage",
    "linked",
    "notices",
    "overlaps",
)


def build_core(connection: Connection, settings: Settings) -> Clock:
    """Run the core models as of the settings' day, and record their notices.

    Raises:
        RefusedInput: If too many claims are unusable, or the settings name what is not there.
    """
    analysis = settings.analysis
    clock, notices = read_clock(connection, analysis)
    forecast_days = round(settings.forecast.periods * settings.forecast.step * clock.days_per_unit)
    if forecast_days > _MAX_FORECAST_DAYS and not clock.is_numbered:
        raise RefusedInput(
            located("forecast: periods times step must be under 200 years", "warranty.toml")
        )
    record(connection, notices)
    set_variables(
        connection,
        **clock.variables(),
        is_numbered=clock.is_numbered,
        unit=analysis.unit,
        ages=analysis.ages,
        rollup=analysis.rollup,
        confidence=analysis.confidence,
        slices=len(analysis.compare),
        maps_codes=settings.inputs.components is not None,
        min_waits=MIN_WAITS,
        forecast_days=0 if clock.is_numbered else forecast_days,
    )
    _create_settings_tables(connection, settings)
    connection.execute("attach if not exists ':memory:' as core")
    run_sql(connection, *(f"core/{model}" for model in _MODELS))
    notices, unknown = _check_names(connection, settings)
    refusals = _too_many_bad_claims(connection, settings) + _two_sources(connection) + unknown
    if refusals:
        raise RefusedInput("\n".join(refusals))
    record(connection, notices)
    return clock


def _create_settings_tables(connection: Connection, settings: Settings) -> None:
    products = []
    for (name,) in connection.execute("select product from staging.products").fetchall():
        own = settings.for_product(name)
        lag, delay = own.sales_lag, own.reporting_delay
        limits = own.analysis.warranty, own.analysis.grace, own.usage.limit, lag.longest
        products.append((name, *limits, lag.is_given, lag.correct, delay.is_given, delay.correct))
    types = {"product": "product_name"} | dict.fromkeys(
        ("warranty", "grace", "usage_limit", "longest_lag"), "double"
    )
    types |= dict.fromkeys(
        ("lag_is_given", "corrects_lag", "delay_is_given", "corrects_delay"), "boolean"
    )
    create_table(connection, "product_settings", types, products)

    named = connection.execute("select name from names where kind = 'component'").fetchall()
    spellings = {name_key(name): name for (name,) in named}
    warranties = {
        spellings.get(name_key(name), name.upper()): own.warranty
        for name, own in settings.components.items()
        if own.warranty
    }
    types = {"component": "varchar", "warranty": "double"}
    create_table(connection, "component_settings", types, list(warranties.items()))


def _too_many_bad_claims(connection: Connection, settings: Settings) -> list[str]:
    most, statuses = settings.quality.max_bad_claims, fetch_rows(connection, "from core.statuses")

    def total(measure: str, *counted: str) -> int:
        return round(sum(row[measure] for row in statuses if row["status"] in counted))

    if most < 1 and (unmatched := total("rows", "no_production")) > 1 and not total("rows", "used"):
        (row,) = fetch_rows(
            connection, "from core.claims where status = 'no_production' order by claim_key limit 1"
        )
        return [
            located(row["reason"], row["source_file"], row["source_row"]),
            f"No claim can be used, and {unmatched:,} match no production. Check the products'"
            " names, and that serials have kept their leading zeros.",
        ]
    # One row of an aggregated export can stand for most of the claims.
    for measure, noun in (("rows", "claim rows"), ("claims", "claims")):
        bad = total(measure, "invalid", "unmapped")
        read = total(measure, *{row["status"] for row in statuses} - {"after_as_of"})
        if bad > most * read:
            rows = fetch_rows(connection, sql_text("core/bad_claims"))
            more = total("rows", "invalid", "unmapped") - len(rows)
            return [
                *(
                    f"{row['source_file']}, row {row['source_row']}, {row['reason']}"
                    for row in rows
                ),
                *[f"... and {more:,} more"] * (more > 0),
                f"{bad:,} of {read:,} {noun} ({bad / read:.1%}) are invalid or unmapped, past the"
                f" {most:.1%} that max_bad_claims under [quality] allows.",
            ]
    return []


def _two_sources(connection: Connection) -> list[str]:
    both = fetch_rows(
        connection,
        """select component, min(source_file) as file, min(source_row) as row
        from staging.life join core.components using (product, component)
        where from_claims group by component order by component""",
    )
    cause = '"{}" has claims too; a component takes claims or a ready life table, not both'
    return [located(cause.format(r["component"]), r["file"], r["row"], "component") for r in both]


def _check_names(connection: Connection, settings: Settings) -> tuple[list[Notice], list[str]]:
    """Find the names in the settings that match nothing.

    A question about such a name is refused. Overrides only warn: a part may have had no claim yet.
    """
    known = {
        kind: {
            name_key(name): name
            for (name,) in connection.execute(
                f"select {kind} from core.{kind}s order by all"
            ).fetchall()
        }
        for kind in ("product", "component")
    }

    def unknown(kind: str, names: Iterable[str | None]) -> Iterator[str]:
        for name in (name for name in names if name and name_key(name) not in known[kind]):
            nearest = get_close_matches(name_key(name), known[kind], n=1, cutoff=0)
            yield f'no {kind} is named "{name}"' + "".join(
                f'; the nearest is "{known[kind][key]}"' for key in nearest
            )

    notices = [
        Notice("warning", "unknown_name", f"A table under [{kind}s] has no effect: {cause}.")
        for kind, names in (("product", settings.products), ("component", settings.components))
        for cause in unknown(kind, names)
    ]
    scenarios, goal, state = settings.what_if.values(), settings.allocation, settings.in_service
    asked = (
        ("what_if", "product", [each.product for each in scenarios]),
        ("what_if", "component", [name for each in scenarios for name in each.components]),
        ("allocation", "product", [goal.product] if goal else []),
        ("in_service", "component", state.replaced if state else []),
    )
    return notices, [
        f"{table}: {cause}" for table, kind, names in asked for cause in unknown(kind, names)
    ]
