"""Project a component's claims from its life model alone, as if all periods were alike."""

from dataclasses import replace

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.forecast.claim_model import ClaimModel
from warranty.forecast.claims import expected_claims, expected_draws, new_unit
from warranty.forecast.projection import Claims, Coming, CountDraws, Projection, mean_ages
from warranty.life.draws import generator
from warranty.life.model import LifeModel
from warranty.life.table import Floats
from warranty.study.study import Study

# Past the last forecast step, the rest of the cover is priced and discounted in this many parts.
_LATER_TIMES = 24


def project_pooled(study: Study, claims: ClaimModel, predictor: LifeModel) -> Projection:
    """`predictor` gives the draws: the component's model, with doubt about what it assumes."""
    each, exposure = claims.modelled, study.exposure
    rng = generator(study.product.name, each.name, "forecast")
    steps = study.product.step_ends
    times = _times(steps, claims.cover.limit)
    oldest = study.observed_to([each])

    def expected(fleet: Fleet) -> Claims:
        found = expected_claims(claims.model, fleet, times, claims.cover)
        ages = mean_ages(found.summed_ages, found.first_failures)
        return Claims(times, found.first_failures, claims.loading.paid(found), ages)

    def coming(fleet: Fleet) -> Coming:
        best = expected(fleet)
        drawn = best.drawn(len(steps))
        means = expected_draws(claims.scaled(predictor), fleet, drawn.times, claims.cover)
        seen_ages = replace(claims.cover, limit=min(oldest, claims.cover.limit))
        within = expected_claims(claims.model, fleet, times, seen_ages).first_failures
        extrapolated = np.maximum(best.first - within, 0)
        return Coming(best, CountDraws.of(means, fleet.units.sum(), drawn, rng), extrapolated)

    built, planned = coming(survivors_of(study, claims)), planned_of(study, claims)
    waiting = exposure.in_service.where(exposure.in_service.age < 0).under(each.component.own_limit)
    unsold = expected(waiting.delayed(exposure.delay, exposure.step).times(claims.per_unit))
    sold = replace(
        built.expected,
        first=np.maximum(built.expected.first - unsold.first, 0),
        paid=np.maximum(built.expected.paid - unsold.paid, 0),
    )
    return Projection(
        built=built,
        planned=coming(planned) if planned.units.any() else None,
        sold=sold,
        next_unit=expected(_to_be_built(study, claims, Fleet(-steps[:1] / 2, np.ones(1)))),
        next_start=float(steps[0] / 2),
        unreported=_unreported(study, claims),
    )


def survivors_of(study: Study, claims: ClaimModel) -> Fleet:
    """Return the units built that are under cover and have not claimed."""
    component, exposure = claims.modelled.component, study.exposure
    if component.survivors is not None:
        fleet = component.survivors + exposure.unsold.under(component.own_limit)
    elif component.table and not study.product.field:
        # Beside production, a ready life table is only a sample; without, it is the fleet.
        running = component.table.where(~component.table.failed)
        fleet = Fleet(running.age_from, running.count)
    else:
        known = exposure.known.under(component.own_limit)
        fleet = known.times(claims.per_unit * (1 - _claimed_by(claims, known.age)))
    return fleet.where(fleet.age < np.minimum(fleet.limit, claims.cover.limit))


def planned_of(study: Study, claims: ClaimModel) -> Fleet:
    return _to_be_built(study, claims, study.product.planned)


def _to_be_built(study: Study, claims: ClaimModel, fleet: Fleet) -> Fleet:
    covered = Fleet.empty()
    for cover, share in study.product.next_covers.items():
        covered += fleet.times(share * claims.per_unit).under(cover)
    covered = covered.under(claims.modelled.component.own_limit)
    return covered.delayed(study.exposure.delay, study.exposure.step)


def _times(steps: Floats, limit: float) -> Floats:
    if limit == np.inf:
        # Without an end to the cover, nothing past the last step is forecast.
        return np.append(steps, steps[-1])
    later = np.linspace(steps[-1], steps[-1] + limit, _LATER_TIMES + 1)[1:]
    return np.concatenate([steps, later, [np.inf]])


def _claimed_by(claims: ClaimModel, ages: Floats) -> Floats:
    """Return the share of units that have claimed by each age."""
    return expected_claims(claims.model, new_unit(), ages, claims.cover).first_failures


def _unreported(study: Study, claims: ClaimModel) -> float:
    exposure = study.exposure
    if len(exposure.delay) == 1:
        return 0.0

    def failures_in(fleet: Fleet) -> float:
        ages = fleet.under(claims.modelled.component.own_limit).covered_age
        return float(fleet.units @ _claimed_by(claims, ages))

    return claims.per_unit * (failures_in(exposure.in_service) - failures_in(exposure.known))
