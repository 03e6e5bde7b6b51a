"""Name the project's and the products' settings that the inputs give nothing to act on.

A component's own are named where its model is chosen, in `evidence`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from warranty.inputs.schema import INPUTS
from warranty.notices import Notice, unused_setting
from warranty.settings import Settings
from warranty.study.product import Product
from warranty.warehouse.connection import Connection

# A setting as warranty.toml names it, and why it has no effect.
_Unused = tuple[str, str]
_OF_EACH_INPUT = ("columns", "constants", "only", "formats")
_OF_EXPOSURE = ("sales_lag", "reporting_delay", "usage")


def unused_in_project(
    connection: Connection, settings: Settings, products: Sequence[Product]
) -> list[Notice]:
    inputs = {name for (name,) in connection.execute("select input from raw.files").fetchall()}
    notices = _by_reason([*_of_absent_inputs(settings, inputs), *_of_running(settings)])
    if not any(product.field for product in products):
        notices += _by_reason(list(_of_absent_claims(settings)))
    for product in products:
        own = _by_reason(list(_of_product(settings, product)))
        notices += [replace(notice, product=product.name) for notice in own]
    return notices


def _of_absent_inputs(settings: Settings, inputs: Collection[str]) -> Iterator[_Unused]:
    for name in INPUTS:
        if name in inputs:
            continue
        why = f"the project has no {name} input"
        for table in _OF_EACH_INPUT:
            if getattr(getattr(settings, table), name):
                yield f"[{table}.{name}]", why
        if name in ("experts", "fmea") and getattr(settings, name).model_fields_set:
            yield f"[{name}]", why


def _of_running(settings: Settings) -> Iterator[_Unused]:
    if settings.bi.database_schema and not settings.bi.database:
        yield "[bi] schema", "[bi] names no database"
    if "on" in settings.notify.model_fields_set and not settings.notify.urls:
        yield "[notify] on", "[notify] has no urls, so nobody is told anything"


def _of_absent_claims(settings: Settings) -> Iterator[_Unused]:
    why = "the project has no production and claims"
    if settings.analysis.as_of is not None:
        yield "as_of", why
    if settings.quality.stale_after:
        yield "stale_after", why
    for table in (*_OF_EXPOSURE, "alerts", "ledger"):
        if getattr(settings, table).model_fields_set:
            yield f"[{table}]", why


def _of_product(settings: Settings, product: Product) -> Iterator[_Unused]:
    own, field = settings.overrides_of(product.name), product.field
    forecast = product.settings.forecast
    if isinstance(forecast.future_units, list) and any(forecast.future_units[forecast.periods :]):
        why = f"the forecast has only {forecast.periods} steps. Raise periods under [forecast]"
        yield f"future_units, past its first {forecast.periods} numbers,", why
    if own.like and forecast.is_pooled:
        yield "like", 'model = "pooled" borrows from no predecessor'
    if field is None:
        for key in ("like", *_OF_EXPOSURE):
            if getattr(own, key):
                yield key, "this product has no production and claims"
        return
    if settings.ledger.since is not None and product.opening is None:
        as_of = field.clock.as_setting(field.clock.as_of)
        yield "[ledger] from", f"a roll-forward must begin before the as-of date, {as_of}"
    if product.settings.analysis.grace and field.lag_source:
        yield "grace", "it stands in for the time before a sale, which is allowed for already"
    if product.settings.sales_lag.is_given and field.lag_source == "production":
        yield "sales_lag", "production has the dates of the sales"
    for key in ("sales_lag", "reporting_delay"):
        wait = getattr(product.settings, key)
        if wait.longest and not wait.correct:
            yield key, "correct = false leaves it out"


def _by_reason(unused: list[_Unused]) -> list[Notice]:
    keys = defaultdict(list)
    for key, why in unused:
        keys[why].append(key)
    return [unused_setting(some, why) for why, some in keys.items()]
