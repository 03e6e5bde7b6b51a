"""Build `core`, in memory: screen the claims, judge them, and count them and the units in cells."""

from warranty.clock import Clock
from warranty.derive.as_of import day_of, latest_claim
from warranty.derive.attributes import code_attributes
from warranty.derive.clocks import MIN_WAITS, doubts_about, read_clocks, write_past_steps
from warranty.derive.refusals import check_names, too_many_bad_claims, two_sources
from warranty.errors import RefusedInput, located
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.section import name_key
from warranty.study.cells import NEVER
from warranty.warehouse.attributes import renaming_notices
from warranty.warehouse.connection import (
    Connection,
    create_table,
    fetch_value,
    run_sql,
    set_variables,
)
from warranty.warehouse.marts import record
from warranty.warehouse.models import run_models

_MAX_FORECAST_DAYS = 73_000
_PRODUCT_SETTINGS = {
    "product": "product_name",
    "warranty": "double",
    "grace": "double",
    "claims_from": "integer",
    "usage_limit": "double",
    "longest_lag": "double",
    "lag_is_given": "boolean",
    "corrects_lag": "boolean",
    "delay_is_given": "boolean",
    "corrects_delay": "boolean",
}


def build_core(connection: Connection, settings: Settings) -> dict[str, Clock]:
    """Run the core models as of the settings' day, record their notices, and return the clocks.

    Raises:
        RefusedInput: If too many claims are unusable, or the settings name what is not there.
    """
    clocks, notices = build_cells(connection, settings)
    _check_span(connection, clocks)
    write_past_steps(connection, settings, clocks)
    code_attributes(connection, settings.analysis.attributes)
    run_models(connection, "core/4_notices")

    unused, unknown = check_names(connection, settings)
    if refusals := too_many_bad_claims(connection, settings) + two_sources(connection) + unknown:
        record(connection, notices)
        raise RefusedInput("\n".join(refusals))
    record(
        connection,
        notices + doubts_about(clocks) + unused + renaming_notices(settings.analysis.attributes),
    )
    return clocks


def build_cells(
    connection: Connection, settings: Settings, as_of: int | None = None
) -> tuple[dict[str, Clock], list[Notice]]:
    """Run the models up to the cells, as of a day, or else the settings' day."""
    has_dates = fetch_value(
        connection, "select exists (from staging.production) or exists (from staging.claims)"
    )
    is_numbered = not has_dates or fetch_value(connection, "select getvariable('is_numbered')")
    if not has_dates:
        as_of = 0
    elif as_of is None and settings.analysis.as_of is not None:
        as_of = day_of("as_of", settings.analysis.as_of, is_numbered)

    _pass_settings(connection, settings, is_numbered, has_dates)
    set_variables(connection, given_as_of=NEVER if as_of is None else as_of)
    connection.execute("attach if not exists ':memory:' as core")
    run_sql(connection, "macros/time", "macros/verdict")
    run_models(connection, "core/1_screen")

    notices: list[Notice] = []
    if as_of is None:
        as_of, note = latest_claim(connection, is_numbered)
        notices.append(note)
    clocks = read_clocks(connection, settings, as_of, is_numbered)
    set_variables(connection, as_of=as_of, forecast_days=_forecast_days(settings, clocks))
    run_sql(connection, "macros/with_ages")
    run_models(connection, "core/2_judge")
    run_models(connection, "core/3_cells")
    return clocks, notices


def _pass_settings(
    connection: Connection, settings: Settings, is_numbered: bool, has_dates: bool
) -> None:
    """Give the models the settings that they read, as variables and as two small tables."""
    analysis = settings.analysis
    set_variables(
        connection,
        is_numbered=is_numbered,
        unit=analysis.unit,
        ages=analysis.ages,
        rollup=analysis.rollup,
        confidence=analysis.confidence,
        maps_codes=settings.inputs.components is not None,
        lines=settings.formats.of("claims").lines or "not set",
        min_waits=MIN_WAITS,
        never=NEVER,
    )
    products = []
    for (name,) in connection.execute("select product from staging.products").fetchall():
        own = settings.for_product(name)
        first, lag, delay = own.analysis.claims_from, own.sales_lag, own.reporting_delay
        if first is not None and not has_dates:
            cause = (
                "claims_from: applies to dated claims, and there are none. In a ready life table,"
                " give each row's `entry`"
            )
            raise RefusedInput(located(cause, "warranty.toml"))
        products.append(
            (
                name,
                own.analysis.warranty,
                own.analysis.grace,
                None if first is None else day_of("claims_from", first, is_numbered),
                own.usage.limit,
                lag.longest,
                lag.is_given,
                lag.correct,
                delay.is_given,
                delay.correct,
            )
        )
    create_table(connection, "product_settings", _PRODUCT_SETTINGS, products)

    for name, component in settings.components.items():
        for change in component.changes:
            day_of(f"components.{name}.changes", change, is_numbered)
        for known in component.known_alerts:
            if known.period is not None:
                day_of(f"components.{name}.known_alerts", known.period, is_numbered)

    named = connection.execute("select name from names where kind = 'component'").fetchall()
    spellings = {name_key(name): name for (name,) in named}
    # A component that only a failure code names is written in capitals.
    warranties = {
        spellings.get(name_key(name), name.upper()): own.warranty
        for name, own in settings.components.items()
        if own.warranty
    }
    types = {"component": "varchar", "warranty": "double"}
    create_table(connection, "component_settings", types, list(warranties.items()))


def _check_span(connection: Connection, clocks: dict[str, Clock]) -> None:
    """Refuse an as-of day by which nothing was built, or nothing recorded."""
    if not clocks:
        return
    clock = next(iter(clocks.values()))
    first_built = fetch_value(connection, "select min(produced_from) from core.listed_production")
    first_recorded = min(
        -NEVER if each.claims_from is None else each.claims_from for each in clocks.values()
    )
    for first, what in ((first_built, "production starts"), (first_recorded, "claims_from")):
        if first is not None and clock.as_of < first:
            as_of, then = clock.as_setting(clock.as_of), clock.as_setting(first)
            raise RefusedInput(f"as_of: {as_of} is before {what}, at {then}")


def _forecast_days(settings: Settings, clocks: dict[str, Clock]) -> int:
    """Return how far past the as-of day the calendar must reach."""
    clock = next(iter(clocks.values()), None)
    if clock is None or clock.is_numbered:
        return 0
    days = round(settings.forecast.periods * settings.forecast.step * clock.days_per_unit)
    if days > _MAX_FORECAST_DAYS:
        raise RefusedInput(
            located("forecast: periods times step must be under 200 years", "warranty.toml")
        )
    return days
