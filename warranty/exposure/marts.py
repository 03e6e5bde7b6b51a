"""A product's rate of use, and its components' lives on the usage scale."""

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.exposure.usage import UsageRate, estimate_rate, usage_table
from warranty.life.fit import fit_all
from warranty.life.intervals import shape_intervals
from warranty.life.summary import b_life
from warranty.study.product import Field, Product
from warranty.study.rows import Rows

_MIN_READINGS = 30


def usage_rate(product: Product, units: Field, rows: Rows) -> UsageRate | None:
    usage, seen = product.settings.usage, units.usage_rates
    if usage.median_rate is not None and usage.sigma is not None:
        rate, source = UsageRate(usage.median_rate, usage.sigma), "given"
    elif seen and seen["claims"].sum() >= _MIN_READINGS:
        sums = (seen[name] for name in ("age", "claims", "log_rates", "squared_log_rates"))
        rate, source = estimate_rate(*sums, limit=usage.limit or np.inf), "claims"  # type: ignore[misc]
        message = (
            f"The rate of use, a median {rate.median:.4g} {usage.unit} a"
            f" {product.settings.analysis.unit}, comes from failed units. Where use causes"
            " failure, heavy users are over-represented: the median is too high by up to"
            f" {np.expm1(rate.sigma**2):.0%} at shape 1 and {np.expm1(2 * rate.sigma**2):.0%} at"
            " shape 2, which flatters life on the usage scale. Give the rate under [usage] if you"
            " know it."
        )
        rows.notice("warning" if usage.limit else "note", "usage_rate", message)
    else:
        if usage.limit:
            message = (
                "Too few claims have `usage` to tell who has passed the usage limit. Results are"
                " uncorrected for it, and too low at older ages. Give median_rate and sigma"
                " under [usage]."
            )
            rows.notice("warning", "uncorrected", message)
        return None
    share = (
        rate.covered(np.array([product.limit]), usage.limit)[0]
        if usage.limit and product.limit < np.inf
        else None
    )
    rows.add(
        "usage_rates",
        usage_unit=usage.unit,
        source=source,
        median_rate=rate.median,
        sigma=rate.sigma,
        usage_limit=usage.limit,
        covered_to_end=share,
    )
    return rate


def add_usage_lives(product: Product, fleet: Fleet, rate: UsageRate, rows: Rows) -> None:
    limit = product.settings.usage.limit or np.inf
    tables = {}
    for component in product.components:
        if (seen := component.usage_failures) and component.table:
            # Failures without a reading take their share of the units out with them.
            watched = Fleet(
                fleet.age, fleet.units * seen["failures"].sum() / component.table.failures
            )
            classes = seen["class"].astype(float)
            tables[component.name] = usage_table(
                classes, seen["failures"], watched, rate, component.limit, limit
            )
    for name, table in tables.items():
        rows.add(
            "usage_life_table",
            component=name,
            age_from=table.age_from,
            age_to=table.age_to,
            count=table.count,
        )
    fits = {
        name: fit
        for name, fit in zip(tables, fit_all(list(tables.values())), strict=True)
        if fit and tables[name].failures >= 5
    }
    confidence = product.settings.analysis.confidence
    intervals = shape_intervals([tables[name] for name in fits], list(fits.values()), confidence)
    for (name, fit), (lower, upper) in zip(fits.items(), intervals, strict=True):
        rows.add(
            "usage_fits",
            component=name,
            failures=tables[name].failures,
            shape=fit.shape,
            scale=fit.scale,
            shape_lower=lower,
            shape_upper=upper,
            b10=b_life(fit.curve(), 10)[0],
            reliability_at_limit=fit.curve().reliability(limit)[0] if limit < np.inf else None,
        )
