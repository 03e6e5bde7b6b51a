"""The rows and notices of what each component's own life table says."""

from dataclasses import replace

from warranty.evidence.estimate_notices import estimate_notices, product_notices
from warranty.evidence.estimates import Estimate
from warranty.life.marts import add_distribution_fits
from warranty.modes.marts import add_modes
from warranty.study.product import Product
from warranty.study.rows import Rows
from warranty.study.study import ComponentModel


def add_estimates(
    product: Product, estimates: dict[str, Estimate], models: dict[str, ComponentModel], rows: Rows
) -> None:
    for component in product.components:
        name, estimate = component.name, estimates[component.name]
        if estimate.found_modes:
            add_modes(name, estimate.found_modes.separation, estimate.p_values.get(3), rows)
        if component.table and estimate.ranked and estimate.modelled:
            chosen, is_used = estimate.modelled.fit, not estimate.uses_modes
            add_distribution_fits(name, component.table, estimate.ranked, chosen, is_used, rows)
        notices = estimate_notices(product, component, estimate, models.get(name))
        rows.add_notices(replace(notice, component=name) for notice in notices)
    rows.add_notices(product_notices(product, estimates))
