"""A Poisson regression on Gaussian effects: its fit, and draws from its posterior."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from warranty.cohorts.effects.candidates import Likelihood, Picks, Prior, Shared, Weights, weigh
from warranty.life.draws import DRAWS
from warranty.life.optimise import Index
from warranty.life.table import Floats

# Each error is drawn once, and used with both signs.
PAIRS = DRAWS // 2
_PICKS = 20
_MOST_STEPS = 40
_LONGEST_STEP = 1.0  # In the log of any cell's mean.
# Newton's method ends when its quadratic is this close to the log likelihood.
_CLOSE_ENOUGH = 0.02


@dataclass(frozen=True, eq=False)
class Effect:
    weights: Weights
    # Each cell's entry. One past the seen entries means that the effect does not touch the cell.
    entry: Index
    shared: Shared | None = None
    # What the claims say of it, with the other effects integrated out; once it has been weighed.
    likelihood: Likelihood | None = None

    @classmethod
    def of(cls, prior: Prior, entry: Index) -> "Effect":
        return cls(prior.before_claims, entry)

    @property
    def prior(self) -> Prior:
        return self.weights.prior

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """The mean and covariance of its seen entries, over all candidates."""
        common = self.shared.mean[: self.prior.seen] if self.shared else np.zeros(self.prior.seen)
        follows = self.weights.of_following
        doubt = follows * (1 - follows) * np.outer(common, common)
        return follows * common, self.weights.covariance + doubt

    def own_blurred(self) -> Likelihood:
        """Return what its claims say of a shared effect, beneath its own."""
        assert self.likelihood
        return self.likelihood.blurred(self.weights.covariance)


@dataclass(frozen=True, eq=False)
class Posterior:
    """An effect's log factors, for all its entries."""

    mean: Floats
    draws: Floats  # (entries, DRAWS)


@dataclass(frozen=True, eq=False)
class Regression:
    """`claims` are Poisson, with the mean `baseline * exp(sum of the effects)`."""

    claims: Floats
    baseline: Floats
    effects: tuple[Effect, ...]
    # The sum of the effects in each cell, around which the likelihood is taken to be Gaussian.
    log_factors: Floats
    likelihood: Likelihood

    @classmethod
    def of(
        cls,
        claims: Floats,
        baseline: Floats,
        effects: Sequence[Effect],
        log_factors: Floats | None = None,
    ) -> "Regression":
        log_factors = np.zeros(len(claims)) if log_factors is None else log_factors
        likelihood = _likelihood(claims, baseline, effects, log_factors)
        return cls(claims, baseline, tuple(effects), log_factors, likelihood)

    def fitted(self) -> "Regression":
        """Return the regression at its mode under each effect's mean prior, by Newton's method."""
        mean, covariance = _joined([effect.moments for effect in self.effects])
        current = self
        for _ in range(_MOST_STEPS):
            information, score = current.likelihood.information, current.likelihood.score
            # This form never inverts the covariance, which is singular.
            system = np.eye(len(mean)) + information @ covariance
            mode = mean + covariance @ np.linalg.solve(system, score - information @ mean)
            step = -current.log_factors
            for effect, span in zip(self.effects, _spans(self.effects), strict=True):
                step = step + np.append(mode[span], 0)[effect.entry]
            expected = self.baseline * np.exp(current.log_factors)
            error = expected @ np.abs(np.expm1(np.minimum(step, 30)) - step - step**2 / 2)
            if error < _CLOSE_ENOUGH * np.sqrt(expected.sum()):
                break
            moved = current.log_factors + step / max(step.max() / _LONGEST_STEP, 1)
            current = Regression.of(self.claims, self.baseline, self.effects, moved)
        return current

    def reweighed(self) -> "Regression":
        """Weigh each effect's candidates in turn, with the others at their mean priors."""
        effects = list(self.effects)
        for number, effect in enumerate(effects):
            likelihood = _marginal(self.likelihood, effects, number)
            weights = weigh(effect.prior, likelihood, effect.shared)
            effects[number] = replace(effect, weights=weights, likelihood=likelihood)
        return replace(self, effects=tuple(effects))


def posteriors(
    weights: Sequence[Weights],
    shared: Sequence[Shared | None],
    likelihood: Likelihood,
    rng: np.random.Generator,
) -> list[Posterior]:
    """Return each effect's posterior, averaged over picks from the candidates.

    A posterior error is a draw from the prior, less what the fit would make of the claims that
    this draw causes (Matheron's rule). So one solve gives a pick's mean and all its draws.
    """
    # Draws meet their picks at random, so that components are tied only by what they share.
    order = rng.permutation(PAIRS)
    picked = [
        _Picked.of(own.prior, own.picks(_PICKS, rng), common, order, rng)
        for own, common in zip(weights, shared, strict=True)
    ]
    # Most picks leave some effects as their prior has them, and those need no solving for.
    alike = defaultdict(list)
    for pick in range(_PICKS):
        alike[tuple(n for n, one in enumerate(picked) if one.is_free[pick])].append(pick)
    for free, picks in alike.items():
        if free:
            _update(picked, free, picks, likelihood, rng)
    found = []
    for one in picked:
        values = one.values.swapaxes(0, 1)
        means, errors = values[:, :, :1], values[:, :, 1:]
        draws = np.empty((len(values), DRAWS), dtype=np.float32)
        draws[:, order] = (means + errors).reshape(-1, PAIRS)
        draws[:, DRAWS - 1 - order] = (means - errors).reshape(-1, PAIRS)
        found.append(Posterior(means.mean(axis=(1, 2)), draws))
    return found


def _update(
    picked: Sequence["_Picked"],
    free: Sequence[int],
    picks: list[int],
    likelihood: Likelihood,
    rng: np.random.Generator,
) -> None:
    """Move these picks' values of the free effects from the prior to the posterior."""
    spans = _spans_of([one.prior for one in picked])
    entries = np.concatenate([np.arange(spans[n].start, spans[n].stop) for n in free])
    information = likelihood.information[entries]
    own = Likelihood(information[:, entries], likelihood.score[entries])
    seen = np.hstack([one.values[picks, : one.prior.seen] for one in picked])
    residuals = -information @ seen
    residuals[:, :, 0] += own.score
    residuals[:, :, 1:] += own.root() @ rng.standard_normal(residuals[:, :, 1:].shape)

    moving = [picked[n] for n in free]
    blocks = list(zip(moving, _spans_of([one.prior for one in moving]), strict=True))
    covariances = [one.covariances(picks) for one in moving]
    systems = np.concatenate(
        [
            own.information[:, span] @ covariance[:, : one.prior.seen]
            for (one, span), covariance in zip(blocks, covariances, strict=True)
        ],
        axis=2,
    )
    solved = np.linalg.solve(systems + np.eye(len(entries)), residuals)
    for (one, span), covariance in zip(blocks, covariances, strict=True):
        one.values[picks] += covariance @ solved[:, span]


@dataclass(frozen=True)
class _Picked:
    """One effect's prior under each pick."""

    prior: Prior
    picks: Picks
    values: Floats  # (picks, entries, the mean and then errors)

    @classmethod
    def of(
        cls,
        prior: Prior,
        picks: Picks,
        shared: Shared | None,
        order: Index,
        rng: np.random.Generator,
    ) -> "_Picked":
        each = PAIRS // _PICKS
        values = np.zeros((_PICKS, len(prior.always), 1 + each))
        bases = [prior.always, *(term.basis for term in prior.terms)]
        for basis, sds in zip(bases, picks.sds.T, strict=True):
            used = np.flatnonzero(sds)
            normals = rng.standard_normal((len(used), basis.shape[1], each))
            values[used, :, 1:] += basis @ (sds[used, None, None] * normals)
        used = np.flatnonzero(picks.events)
        shapes = prior.event_shapes.T[picks.events[used], :, None]
        values[used, :, 1:] += shapes * rng.standard_normal((len(used), 1, each))
        if shared:
            follows = picks.follows[:, None, None]
            values[:, :, :1] += follows * shared.mean[:, None]
            values[:, :, 1:] += follows * shared.errors.T[order].reshape(_PICKS, each, -1).mT
        return cls(prior, picks, values)

    @cached_property
    def is_free(self) -> Floats:
        """For each pick: whether it lets the claims move the effect at all."""
        return self.prior.always.size + self.picks.sds[:, 1:].sum(axis=1) + self.picks.events > 0

    def covariances(self, picks: list[int]) -> Floats:
        """Return those of all entries with the seen ones, for each of some picks."""
        events = self.prior.event_shapes.T[self.picks.events[picks], :, None]
        of_terms = np.tensordot(self.picks.sds[picks] ** 2, self.prior.kernels, 1)
        return of_terms + events * events[:, : self.prior.seen].mT


def _likelihood(
    claims: Floats, baseline: Floats, effects: Sequence[Effect], log_factors: Floats
) -> Likelihood:
    expected = baseline * np.exp(log_factors)
    working = claims - expected + expected * log_factors
    spans = _spans(effects)
    sizes = [effect.prior.seen + 1 for effect in effects]

    def margin(values: Floats) -> Floats:
        sums = (np.bincount(e.entry, values, n)[:-1] for e, n in zip(effects, sizes, strict=True))
        return np.concatenate(list(sums))

    information = np.diag(margin(expected))
    for a, b in combinations(range(len(effects)), 2):
        pair = effects[a].entry * sizes[b] + effects[b].entry
        block = np.bincount(pair, expected, sizes[a] * sizes[b]).reshape(sizes[a], -1)[:-1, :-1]
        information[spans[a], spans[b]] = block
        information[spans[b], spans[a]] = block.T
    return Likelihood(information, margin(working))


def _marginal(whole: Likelihood, effects: Sequence[Effect], number: int) -> Likelihood:
    """Return the likelihood of one effect, with the others integrated out."""
    own = _spans(effects)[number]
    mean, covariance = _joined([e.moments for n, e in enumerate(effects) if n != number])
    of_others = np.delete(whole.information, own, axis=0)
    among, across = np.delete(of_others, own, axis=1), of_others[:, own]
    # The others' mode, for a unit change of each own entry.
    response = np.linalg.solve(np.eye(len(mean)) + covariance @ among, covariance @ across)
    information = whole.information[own, own] - across.T @ response
    unexplained = np.delete(whole.score, own) - among @ mean
    score = whole.score[own] - across.T @ mean - response.T @ unexplained
    return Likelihood((information + information.T) / 2, score)


def _spans(effects: Sequence[Effect]) -> list[slice]:
    return _spans_of([effect.prior for effect in effects])


def _spans_of(priors: Sequence[Prior]) -> list[slice]:
    """Return where each effect's seen entries lie among those of all."""
    ends = np.cumsum([0, *(prior.seen for prior in priors)]).tolist()
    return [slice(*pair) for pair in pairwise(ends)]


def _joined(moments: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """Return the mean and covariance of independent vectors, end to end."""
    mean = np.concatenate([own for own, _ in moments])
    covariance, first = np.zeros((len(mean), len(mean))), 0
    for _, block in moments:
        end = first + len(block)
        covariance[first:end, first:end], first = block, end
    return mean, covariance
