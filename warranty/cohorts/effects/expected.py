"""A series' effects as factors, and the claims that they lead one to expect."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from warranty.cohorts.effects.fit import Fitted
from warranty.cohorts.effects.grid import Grid
from warranty.cohorts.effects.regression import Posterior, posteriors
from warranty.cohorts.effects.series import Series
from warranty.life.draws import DRAWS
from warranty.life.optimise import Index
from warranty.life.table import Floats

# The next build's factor is its mean, but for doubt beyond this variance, whose tail would rule it.
_MOST_VARIANCE = 0.2
# No draw strays further from its best, in logs, so that products of them stay finite.
_FURTHEST = 15.0


@dataclass(frozen=True, eq=False)
class Factors:
    best: Floats
    spread: Floats  # (entries, DRAWS): each draw over the best.

    @classmethod
    def of(cls, best_logs: Floats, log_draws: Floats) -> "Factors":
        apart = log_draws - best_logs[:, None].astype(np.float32)
        return cls(np.exp(best_logs), np.exp(np.clip(apart, -_FURTHEST, _FURTHEST)))

    @property
    def draws(self) -> Floats:
        return self.best[:, None] * self.spread


@dataclass(frozen=True, eq=False)
class Change:
    """What a change has done to the units built since, over all their cover."""

    first: int  # The build period.
    ratios: Floats  # Draws of their claims, over those that they would make without it.
    added_to_come: float  # To the claims still to come; negative if it avoids them.


@dataclass(frozen=True, eq=False)
class Effects:
    """Build and calendar factors average 1 in logs, over the claims so far. Age has the level."""

    fitted: Fitted
    build: Factors
    calendar: Factors
    # By era and then class of age. An era is the build periods between two changes.
    age: Factors
    level_draws: Floats  # The doubt in the count of claims so far, around 1.
    changes: tuple[Change, ...] = ()

    @classmethod
    def of(cls, fitted: Fitted, rng: np.random.Generator) -> "Effects":
        regression, series = fitted.regression, fitted.series
        age, *changes, build, calendar = posteriors(
            [each.weights for each in regression.effects],
            [each.shared for each in regression.effects],
            regression.likelihood,
            rng,
        )
        build, build_level = _centred(build, fitted.build.entry, regression.baseline)
        calendar, calendar_level = _centred(calendar, fitted.calendar.entry, regression.baseline)
        eras = [Posterior(age.mean, age.draws + build_level + calendar_level)]
        for number in np.argsort(fitted.changes):
            change, before = changes[number], eras[-1]
            eras.append(Posterior(before.mean + change.mean, before.draws + change.draws))
        claims = series.claims.sum() + series.level_claims
        unscaled = cls(
            fitted,
            _build_factors(build),
            # Medians: the mean of a future spell rests on a few extreme draws.
            Factors.of(calendar.mean, calendar.draws),
            Factors.of(
                np.hstack([era.mean for era in eras]), np.vstack([era.draws for era in eras])
            ),
            rng.gamma(claims, 1 / claims, DRAWS),
        )
        past = series.baseline @ unscaled.factors()[series.grid.cells]
        level = series.level * series.baseline.sum() / past
        scaled = replace(unscaled, age=replace(unscaled.age, best=level * unscaled.age.best))
        return replace(scaled, changes=tuple(map(scaled._change, fitted.changes, changes)))

    def _change(self, first: int, by_age: Posterior) -> Change:
        grid = self.grid
        since = grid.is_built & (grid.build >= first)
        expected, age_class = self.expected[since], grid.age_class[since]
        added = expected * -np.expm1(-by_age.mean[age_class])
        with_it = np.bincount(age_class.ravel(), expected.ravel(), len(by_age.mean))
        without = with_it / np.exp(by_age.mean)
        ratios = without @ np.exp(by_age.draws.astype(float)) / max(without.sum(), 1e-300)
        return Change(first, ratios, float(added.sum(0) @ grid.in_all))

    @cached_property
    def build_with_changes(self) -> Factors:
        """The build factors, each with the changes before it taken as one ratio."""
        logs, draws = np.log(self.build.best), np.log(self.build.draws)
        for change in self.changes:
            logs[change.first :] += np.log(np.median(change.ratios))
            draws[change.first :] += np.log(change.ratios)
        centred, _ = _centred(Posterior(logs, draws), self.fitted.build.entry, self.series.baseline)
        return Factors.of(centred.mean, centred.draws)

    @property
    def series(self) -> Series:
        return self.fitted.series

    @property
    def grid(self) -> Grid:
        return self.fitted.series.grid

    @cached_property
    def era(self) -> Index:
        """Of each build period."""
        return np.searchsorted(
            sorted(self.fitted.changes), np.arange(len(self.build.best)), "right"
        )

    def age_entries(self) -> Index:
        """Return the entry in `age` of each line in each span."""
        grid = self.grid
        return self.era[grid.build, None] * len(grid.age_classes.firsts) + grid.age_class

    def calendar_entries(self, periods: Index) -> Index:
        return np.minimum(periods, len(self.calendar.best) - 1)

    def factors(self) -> Floats:
        """Return the product of the best factors, for each line in each span."""
        grid = self.grid
        calendar = self.calendar.best[self.calendar_entries(grid.period)]
        return self.build.best[grid.build, None] * self.age.best[self.age_entries()] * calendar

    @cached_property
    def expected(self) -> Floats:
        """The claims expected to happen in each line and span, reported yet or not."""
        hazards, at_risk = self.series.hazards() * self.factors(), self.series.at_risk()
        if not self.series.depletes:
            return at_risk * hazards
        is_future = self.grid.edges[1:] > 0
        ahead = hazards * is_future
        surviving = np.exp(ahead - ahead.cumsum(axis=1))
        return at_risk * np.where(is_future, surviving * -np.expm1(-hazards), hazards)

    def by_span(self, expected: Floats, age_spread: Floats) -> Floats:
        """Return these claims of lines and spans under each draw, summed to `(spans, DRAWS)`.

        It leaves out that more failures leave fewer units, and the draws' level.
        """
        grid, builds = self.grid, len(self.build.best)
        line, span = np.nonzero(expected)
        # A row for each span and entry of age that has claims, and a column for each build.
        pairs = span * len(age_spread) + self.age_entries()[line, span]
        pairs, row = np.unique(pairs, return_inverse=True)
        claims = np.bincount(
            row * builds + grid.build[line], expected[line, span], len(pairs) * builds
        )
        claims = claims.reshape(-1, builds).astype(np.float32)
        spans, ages = np.divmod(pairs, len(age_spread))
        firsts = np.searchsorted(spans, np.arange(len(grid.period) + 1))
        summed = np.zeros((len(grid.period), DRAWS))
        for each in np.unique(spans).tolist():
            rows = slice(firsts[each], firsts[each + 1])
            by_age = claims[rows] @ self.build.spread
            summed[each] = np.einsum("ad,ad->d", by_age, age_spread[ages[rows]])
        return summed * self.calendar.spread[self.calendar_entries(grid.period)]

    @cached_property
    def levels(self) -> Floats:
        """The factor for each draw that makes its past claims as many as were seen.

        Without it, every doubt in logs would add claims.
        """
        past = self.expected * self.grid.seen
        drawn = self.by_span(past, self.age.spread).sum(axis=0)
        return self.level_draws * (past.sum() + 1e-300) / (drawn + 1e-300)


def _centred(posterior: Posterior, entry: Index, baseline: Floats) -> tuple[Posterior, Floats]:
    """Return an effect less its mean over the claims so far, and that mean's error."""
    shares = np.bincount(entry, baseline, len(posterior.mean)) / baseline.sum()
    level, level_draws = shares @ posterior.mean, shares.astype(np.float32) @ posterior.draws
    centred = Posterior(posterior.mean - level, posterior.draws - level_draws)
    return centred, level_draws - np.float32(level)


def _build_factors(posterior: Posterior) -> Factors:
    logs = posterior.mean.copy()
    logs[-1] += min(posterior.draws[-1].var(), _MOST_VARIANCE) / 2
    return Factors.of(logs, posterior.draws)
