"""An effect's candidate priors, and the weight that the claims give each.

An effect is a Gaussian vector of log factors. A candidate gives each of its terms one size from
a short list, and adds at most one event.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg import lapack

from warranty.life.optimise import Index
from warranty.life.table import Floats

# A term of at most this many columns is added by updates, which cost less than a factorisation.
_LOW_RANK = 3


@dataclass(frozen=True, eq=False)
class Term:
    """`sd * basis @ z`, where `z` is standard normal and `sd` is one of `sds`, the first 0."""

    name: str
    basis: Floats  # (entries, columns)
    sds: Floats
    chances: Floats

    @classmethod
    def of(cls, name: str, basis: Floats, chance_by_sd: dict[float, float]) -> "Term":
        chances = list(chance_by_sd.values())
        columns = basis.reshape(len(basis), -1)
        return cls(
            name, columns, np.array([0, *chance_by_sd]), np.array([1 - sum(chances), *chances])
        )

    @property
    def is_low_rank(self) -> bool:
        return self.basis.shape[1] <= _LOW_RANK


@dataclass(frozen=True)
class Event:
    """The entries from `first` up to `end` move together, by a normal amount."""

    name: str
    first: int
    end: int
    sd: float
    chance: float


@dataclass(frozen=True, eq=False)
class Prior:
    """All candidates of one effect. Only its first `seen` entries have claims to go by."""

    seen: int
    always: Floats  # (entries, columns): the basis that every candidate has.
    terms: tuple[Term, ...] = ()  # Those of low rank come last.
    events: tuple[Event, ...] = ()

    @cached_property
    def event_shapes(self) -> Floats:
        """Each event as a column, after one of zeros for no event."""
        shapes = np.zeros((len(self.always), 1 + len(self.events)))
        for column, event in enumerate(self.events, 1):
            shapes[event.first : event.end, column] = event.sd
        return shapes

    @cached_property
    def event_places(self) -> dict[str, Index]:
        """Those columns, by the events' name."""
        names = np.array([event.name for event in self.events])
        return {name: 1 + np.flatnonzero(names == name) for name in dict.fromkeys(names.tolist())}

    @cached_property
    def kernels(self) -> Floats:
        """The covariance of every entry with the seen ones: of `always`, then of each term."""
        bases = [self.always, *(term.basis for term in self.terms)]
        return np.array([basis @ basis[: self.seen].T for basis in bases])

    @cached_property
    def chances(self) -> Floats:
        """Each candidate's prior chance, with an axis for each term and a last for the event."""
        of_events = [event.chance for event in self.events]
        chances = np.array([1 - sum(of_events), *of_events])
        for term in reversed(self.terms):
            chances = np.multiply.outer(term.chances, chances)
        return chances

    @cached_property
    def before_claims(self) -> "Weights":
        return Weights(self, self.chances[None])


@dataclass(frozen=True, eq=False)
class Likelihood:
    """A log likelihood of the seen entries `x`, taken as `x @ score - x @ information @ x / 2`."""

    information: Floats
    score: Floats

    def __add__(self, other: "Likelihood") -> "Likelihood":
        return Likelihood(self.information + other.information, self.score + other.score)

    def root(self) -> Floats:
        """Return the information's Cholesky factor. A trace is added, as it may be singular."""
        trace = 1e-8 * (1 + self.information.diagonal().max())
        return np.linalg.cholesky(self.information + trace * np.eye(len(self.score)))

    def blurred(self, covariance: Floats) -> "Likelihood":
        """Return the likelihood of `x`, were the claims to see it with this noise added."""
        system = np.eye(len(self.score)) + self.information @ covariance
        solved = np.linalg.solve(system, np.column_stack([self.information, self.score]))
        return Likelihood((solved[:, :-1] + solved[:, :-1].T) / 2, solved[:, -1])


@dataclass(frozen=True, eq=False)
class Shared:
    """The effect common to a product's components, which each of them may follow or not."""

    mean: Floats
    errors: Floats  # (entries, draws)
    chance: float  # That a component follows it.


@dataclass(frozen=True, eq=False)
class Picks:
    """A few candidates that stand for all of them, each as much as the others."""

    sds: Floats  # (picks, 1 + terms): 1 for `always`, then each term's.
    events: Index
    follows: Floats


@dataclass(frozen=True, eq=False)
class Weights:
    """The chance of each candidate: first where the effect stands alone, then where it follows."""

    prior: Prior
    values: Floats = field(repr=False)  # (1 or 2, *prior.chances.shape)

    @cached_property
    def of_events(self) -> Floats:
        """The chance of no event, and then of each."""
        return self.values.reshape(-1, self.values.shape[-1]).sum(axis=0)

    @cached_property
    def variances(self) -> dict[str, float]:
        """Each term's mean squared size."""
        by_terms = self.values.sum(axis=(0, -1))
        axes = range(by_terms.ndim)
        return {
            term.name: float(by_terms.sum(tuple(set(axes) - {axis})) @ term.sds**2)
            for axis, term in zip(axes, self.prior.terms, strict=True)
        }

    @property
    def of_following(self) -> float:
        return float(self.values[1:].sum())

    @property
    def of_nothing(self) -> float:
        """The chance that the effect has no term and no event of its own."""
        return float(self.values.reshape(len(self.values), -1)[:, 0].sum())

    @property
    def bayes_factor(self) -> float:
        """How many times likelier the claims are with some term or event than with none."""
        before, after = self.prior.chances.flat[0], max(self.of_nothing, 1e-300)
        return float((1 - after) / after * before / max(1 - before, 1e-300))

    def of_any(self, *names: str) -> float:
        """Return the chance that any term or event of these names is there."""
        without_terms = [0 if term.name in names else slice(None) for term in self.prior.terms]
        remaining = self.values[:, *without_terms]
        by_event = remaining.reshape(-1, remaining.shape[-1]).sum(axis=0)
        others = (places for name, places in self.prior.event_places.items() if name not in names)
        return 1 - float(by_event[0] + sum(by_event[places].sum() for places in others))

    def likeliest(self, name: str) -> Event:
        """Return the likeliest event of this name."""
        places = self.prior.event_places[name]
        return self.prior.events[places[np.argmax(self.of_events[places])] - 1]

    @cached_property
    def covariance(self) -> Floats:
        """The candidates' mean covariance of the seen entries."""
        prior = self.prior
        shapes = prior.event_shapes[: prior.seen]
        of_terms = np.tensordot([1, *self.variances.values()], prior.kernels[:, : prior.seen], 1)
        return of_terms + (shapes * self.of_events) @ shapes.T

    def picks(self, count: int, rng: np.random.Generator) -> Picks:
        """Return candidates evenly spaced by their weights, in a random order."""
        reached = np.cumsum(self.values)
        places = np.searchsorted(reached, reached[-1] * (rng.permutation(count) + 0.5) / count)
        follows, *sizes, events = np.unravel_index(places, self.values.shape)
        sds = [term.sds[size] for term, size in zip(self.prior.terms, sizes, strict=True)]
        return Picks(np.column_stack([np.ones(count), *sds]), events, follows.astype(float))


def weigh(prior: Prior, likelihood: Likelihood, shared: Shared | None = None) -> Weights:
    """Return each candidate's prior chance times the chance of the claims under it, normalised.

    With `information = R R'`, the claims amount to seeing `y = R' x + e` for standard normal `e`.
    Under a candidate of covariance `K`, `y` is then normal with covariance `C = I + R' K R`.
    """
    root, seen = likelihood.root(), prior.seen
    observed = [lapack.dtrtrs(root, likelihood.score, lower=True)[0]]
    log_chances = np.log(np.maximum(prior.chances, 1e-300))[None]
    if shared:
        observed.append(observed[0] - shared.mean[:seen] @ root)
        log_chances = np.add.outer(np.log([1 - shared.chance, shared.chance]), log_chances[0])
    low_rank = [term for term in prior.terms if term.is_low_rank]
    leading = np.column_stack([*observed, *(root.T @ term.basis[:seen] for term in low_rank)])
    products = _Products.of(_covariances(prior, root), leading, root.T @ prior.event_shapes[:seen])
    column = len(observed)
    for term in low_rank:
        columns = range(column, column + term.basis.shape[1])
        products, column = products.with_term(term.sds**2, columns), columns.stop
    log_weights = products.log_densities(len(observed)).reshape(log_chances.shape) + log_chances
    weights = np.exp(np.maximum(log_weights - log_weights.max(), -500))
    return Weights(prior, weights / weights.sum())


def _covariances(prior: Prior, root: Floats) -> Floats:
    """Return `C` for each way to size the terms of full rank."""
    sizes = [term.sds**2 for term in prior.terms if not term.is_low_rank]
    kernels = root.T @ prior.kernels[: 1 + len(sizes), : prior.seen] @ root
    kernels[0] += np.eye(prior.seen)
    return np.tensordot(list(product([1.0], *sizes)), kernels, 1)


@dataclass(frozen=True)
class _Products:
    """For each of many `C`: its log determinant, and `u' C^-1 v` for the columns that matter."""

    log_determinants: Floats
    crossed: Floats  # Each leading column, with the leading columns and then the events.
    squared: Floats  # Each event with itself.

    @classmethod
    def of(cls, covariances: Floats, leading: Floats, events: Floats) -> "_Products":
        inverse_roots = np.array(
            [lapack.dtrtri(lapack.dpotrf(each.T)[0])[0].T for each in covariances]
        )
        whitened = inverse_roots @ np.hstack([leading, events])
        first, rest = np.split(whitened, [leading.shape[1]], axis=2)
        return cls(
            -2 * np.log(inverse_roots.diagonal(axis1=1, axis2=2)).sum(axis=1),
            first.mT @ whitened,
            np.einsum("cij,cij->cj", rest, rest),
        )

    def with_term(self, variances: Floats, columns: range) -> "_Products":
        """Return the products for each `C` with each variance of a term, by Sherman-Morrison."""
        variance = np.tile(variances, len(self.crossed))
        log_determinants, crossed, squared = (
            np.repeat(values, len(variances), axis=0)
            for values in (self.log_determinants, self.crossed, self.squared)
        )
        leading = crossed.shape[1]
        for column in columns:
            row = crossed[:, column]
            growth = 1 + variance * row[:, column]
            scaled = row * (variance / growth)[:, None]
            log_determinants = log_determinants + np.log(growth)
            squared = squared - (scaled * row)[:, leading:]
            crossed = crossed - row[:, :leading, None] * scaled[:, None]
        return _Products(log_determinants, crossed, squared)

    def log_densities(self, count: int) -> Floats:
        """Return the log density of the first `count` columns, for each `C` with each event."""
        rows = self.crossed[:, :count].swapaxes(0, 1)
        own = np.einsum("ici->ic", rows[:, :, :count])
        growth = 1 + np.maximum(self.squared, 0)
        gain = rows[:, :, self.crossed.shape[1] :] ** 2 / growth - np.log(growth)
        return (gain - (own + self.log_determinants)[:, :, None]) / 2
