"""Project a component's claims under its build and calendar effects."""

from dataclasses import dataclass

import numpy as np

from warranty.cohorts.effects.component import ComponentEffects
from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.grid import NEXT, PLANNED, SOLD
from warranty.forecast.claim_model import ClaimModel
from warranty.forecast.claims import Expected
from warranty.forecast.prediction import may_hide_wear_out
from warranty.forecast.projection import Claims, Coming, CountDraws, Projection, mean_ages
from warranty.life.draws import Draws, generator, normal_draws
from warranty.life.table import Floats
from warranty.modes.hidden import with_hidden_wear_out
from warranty.study.study import Study

_WELL_SEEN = 0.75  # A share of the claims.
_MOST_WEAR_OUT = 1e6  # Times the fitted hazard. Far past it, products of draws would overflow.


def project_with_effects(study: Study, claims: ClaimModel, effects: ComponentEffects) -> Projection:
    each, first = claims.modelled, effects.first_failures
    grid, rng = first.grid, generator(study.product.name, each.name, "forecast")
    steps = study.product.settings.forecast.periods
    wear_out = _hidden_wear_out(study, claims, effects)
    # All of a product's components share the error of its exposure.
    error = np.exp(study.exposure.error * normal_draws(generator(study.product.name), 1))
    failures = _Flow.of(first, wear_out)
    every = effects.all_claims and _Flow.of(effects.all_claims, wear_out)
    undepleted = grid.present * first.series.hazards() * first.factors()
    repeats = np.maximum(undepleted - failures.expected, 0)
    ages = grid.ages[grid.age_from], grid.ages[grid.age_to]
    summed_ages = failures.expected * np.mean(ages, axis=0)
    oldest = study.observed_to([each])
    past_oldest = np.clip((ages[1] - oldest) / np.maximum(ages[1] - ages[0], 1e-300), 0, 1)

    def to_come(by_cell: Floats, lines: Floats) -> Floats:
        return lines @ by_cell @ grid.to_come

    def expected(lines: Floats) -> Claims:
        found = Expected(*(to_come(x, lines) for x in (failures.expected, repeats, summed_ages)))
        paid = claims.loading.paid(found)
        mean = mean_ages(found.summed_ages, found.first_failures)
        if every:
            within = to_come(every.expected, lines)
            mean = mean_ages(to_come(every.expected * np.mean(ages, axis=0), lines), within)
            totals = each.component.totals
            goodwill = totals.goodwill / (totals.failures + totals.repeats)
            paid = np.maximum(within, found.first_failures) * (1 + goodwill)
        return Claims(grid.times, found.first_failures, paid, mean)

    def coming(lines: Floats) -> Coming:
        best = expected(lines)
        drawn = best.drawn(steps)
        units = failures.effective_units(lines)
        means = _depleted(failures.ratios(lines, steps) * error, drawn.first, units)
        counts = CountDraws.of(means, units, drawn, rng)
        if every:
            counts = counts.with_paid(every.ratios(lines, steps) * (error * drawn.paid), rng)
        return Coming(best, counts, to_come(failures.expected * past_oldest, lines))

    is_past = grid.edges[1:] <= 0
    return Projection(
        built=coming(grid.is_built),
        planned=coming(grid.role == PLANNED) if PLANNED in grid.role else None,
        sold=expected(grid.role == SOLD),
        next_unit=expected(grid.role == NEXT),
        next_start=float(-grid.age_now[grid.role == NEXT][0]),
        unreported=float(to_come(failures.expected * is_past, grid.is_built)[-1]),
    )


@dataclass(frozen=True, eq=False)
class _Flow:
    """A series' claims in each line and span, and what its draws need."""

    effects: Effects
    expected: Floats
    age_spread: Floats

    @classmethod
    def of(cls, effects: Effects, wear_out: Floats | None) -> "_Flow":
        spread = effects.age.spread
        if wear_out is not None:
            spread = spread * np.tile(wear_out, (len(spread) // len(wear_out), 1))
        return cls(effects, effects.expected, spread)

    def ratios(self, lines: Floats, steps: int) -> Draws:
        """Return each draw's cumulative claims over the expected, were no failed unit to leave."""
        shares = self.effects.grid.to_come[:, np.append(np.arange(steps), -1)]
        expected = self.expected * np.outer(lines, shares[:, -1] > 0)
        drawn = self.effects.by_span(expected, self.age_spread) * self.effects.levels
        return Draws(drawn.T @ shares / np.maximum(expected.sum(axis=0) @ shares, 1e-300))

    def effective_units(self, lines: Floats) -> float:
        """Return how many like units would give the count to come the same mean and variance."""
        grid = self.effects.grid
        to_come = self.expected[lines] @ grid.to_come[:, -1]
        at_risk = (self.effects.series.at_risk()[lines] * (grid.to_come[:, -1] > 0)).max(axis=1)
        chances = np.minimum(to_come / np.maximum(at_risk, 1e-300), 1)
        return float(to_come.sum() ** 2 / max(to_come @ chances, 1e-300))


def _depleted(ratios: Draws, expected: Floats, units: float) -> Draws:
    """Return the first failures among these units, under so many times the expected hazard."""
    hazard = -np.log1p(-np.minimum(expected / max(units, 1e-300), 1 - 1e-9))
    return ratios.map(lambda values: -units * np.expm1(-hazard * values))


def _hidden_wear_out(study: Study, claims: ClaimModel, effects: ComponentEffects) -> Floats | None:
    """Return how many times its fitted hazard each class of age has in each draw, if not 1."""
    each = claims.modelled
    table, edges = each.component.table, effects.first_failures.grid.age_classes.edges
    if not (may_hide_wear_out(study, each) and table and each.fit):
        return None
    curve = each.fit.curve()
    draws = with_hidden_wear_out(curve, table, each.fit).hazard_draws(edges)
    if draws.is_certain:
        return None
    ratios = np.diff(draws.values) / np.maximum(np.diff(curve.cumulative_hazard(edges)), 1e-300)
    # At the ages where most claims have been, the effects' own draws hold all the doubt.
    grid, series = effects.first_failures.grid, effects.first_failures.series
    by_age = np.cumsum(np.bincount(grid.age_class[grid.cells], series.claims))
    ratios[:, : np.searchsorted(by_age, _WELL_SEEN * by_age[-1]) + 1] = 1
    return np.clip(ratios, 0, _MOST_WEAR_OUT).T.astype(np.float32)
