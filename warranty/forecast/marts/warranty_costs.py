"""Claims and cost for each unit, under other lengths of warranty."""

from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from warranty.forecast.claim_model import ClaimModel, claim_models
from warranty.forecast.claims import Cover, expected_draws, new_unit
from warranty.forecast.unit_draws import UnitDraws
from warranty.life.draws import Draws
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import ComponentModel, Study, basis_of


@dataclass(frozen=True)
class _Unit:
    """One unit of the product, by length of warranty."""

    claims: Floats
    draws: UnitDraws
    cost: Floats

    def __add__(self, other: "_Unit") -> "_Unit":
        return _Unit(self.claims + other.claims, self.draws + other.draws, self.cost + other.cost)


def add_warranty_costs(study: Study) -> None:
    settings = study.product.settings
    current = [settings.analysis.warranty] if settings.analysis.warranty else []
    usual = [*study.horizons, *(2 * length for length in current)]
    warranties = np.unique([*current, *(settings.forecast.warranties or usual)]).astype(float)
    units = []
    for claims in claim_models(study):
        units.append(_unit(study, claims, warranties))
        _add(study, units[-1], warranties, [claims.modelled], claims.modelled.name)
    if units:
        _add(study, reduce(add, units), warranties, list(study.models.values()), None)


def _unit(study: Study, claims: ClaimModel, warranties: Floats) -> _Unit:
    # A component with a warranty of its own keeps it, whatever the product's.
    own_limit = claims.modelled.component.own_limit
    covers = np.full(len(warranties), own_limit) if own_limit else warranties + study.product.grace
    any_age = Cover(covered=claims.cover.covered)

    def draws_under(model: LifeModel) -> Draws:
        return expected_draws(claims.scaled(model), new_unit(claims.per_unit), covers, any_age)

    return _Unit(
        claims.of_new_unit(covers).first_failures,
        UnitDraws.of(claims.modelled, draws_under),
        claims.cost_of_new_unit(covers),
    )


def _add(
    study: Study,
    unit: _Unit,
    warranties: Floats,
    members: list[ComponentModel],
    component: str | None,
) -> None:
    is_current = warranties == study.product.settings.analysis.warranty
    cost_now = unit.cost[is_current][0] if is_current.any() else np.nan
    lower, upper = unit.draws.interval(unit.claims, study.confidence)
    study.rows.add(
        "warranty_costs",
        component=component,
        warranty=warranties,
        is_current=is_current,
        claims_per_unit=unit.claims,
        lower=lower,
        upper=upper,
        cost_per_unit=unit.cost,
        extra_cost_per_unit=unit.cost - cost_now,
        extrapolated=warranties + study.product.grace > study.observed_to(members),
        basis=basis_of(members),
    )
