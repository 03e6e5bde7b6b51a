"""Settle a product's rate of use, from its settings or its claims."""

from dataclasses import dataclass

import numpy as np

from warranty.exposure.usage import UsageRate, estimate_rate
from warranty.notices import Notice
from warranty.study.product import Field, Product

_MIN_READINGS = 30


@dataclass(frozen=True)
class ProductUsage:
    rate: UsageRate | None = None
    source: str | None = None  # given or claims.
    limit: float | None = None
    notices: tuple[Notice, ...] = ()


def usage_of(product: Product, field: Field) -> ProductUsage:
    usage, seen = product.settings.usage, field.usage_rates
    if usage.median_rate is not None and usage.sigma is not None:
        return ProductUsage(UsageRate(usage.median_rate, usage.sigma), "given", usage.limit)
    if seen and seen["claims"].sum() >= _MIN_READINGS:
        rate = estimate_rate(**seen, limit=usage.limit or np.inf)
        message = (
            f"The rate of use, a median {rate.median:.4g} {usage.unit} a"
            f" {product.settings.analysis.unit}, comes from failed units. Where use causes"
            " failure, heavy users are over-represented: the median is too high by up to"
            f" {np.expm1(rate.sigma**2):.0%} at shape 1 and {np.expm1(2 * rate.sigma**2):.0%} at"
            " shape 2, which flatters life on the usage scale. Give the rate under [usage] if you"
            " know it."
        )
        notice = Notice("warning" if usage.limit else "note", "usage_rate", message)
        return ProductUsage(rate, "claims", usage.limit, (notice,))
    if not usage.limit:
        return ProductUsage()
    message = (
        "Too few claims have `usage` to tell who has passed the usage limit. Results are"
        " uncorrected for it, and too low at older ages. Give median_rate and sigma under [usage]."
    )
    return ProductUsage(notices=(Notice("warning", "uncorrected", message),))
