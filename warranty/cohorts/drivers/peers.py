"""The units that a failure is compared with: built and sold in the same periods, and as old.

These are the risk sets of a Cox model with a stratum for each pair of periods. Age, build period,
sale period and calendar period all cancel within one, so none of them needs a model.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from warranty.life.table import Floats
from warranty.study.attributes import NO_VALUE, Attributed, AttributedFailures
from warranty.study.cells import Integers

NO_PEERS = -1


@dataclass(frozen=True)
class Factor:
    """The units with one value of an attribute fail this many times as often as others."""

    attribute: int
    code: int
    ratio: float


class Peers:
    """A product's sets of peers: one for each pair of periods, and age at which a watch ends."""

    def __init__(self, attributed: Attributed, has_own_cover: bool = False) -> None:
        """With `has_own_cover`, a component's warranty outranks those of the units."""
        self._units, watches = attributed.units, attributed.watches
        self._sizes = [len(each.values) for each in attributed.attributes]
        ends = watches.age if has_own_cover else np.minimum(watches.age, watches.cover)
        self._pairs, pair = np.unique(_pair_key(watches.built, watches.start), return_inverse=True)
        self._keys, first, last_set = np.unique(
            _set_key(pair, ends), return_index=True, return_inverse=True
        )
        self.built = watches.built[first]
        self._last_of_pair = np.searchsorted(pair[first], np.arange(len(self._pairs)), "right") - 1
        # A unit is in each set of its pair of periods, from the first up to that of its own end.
        first_set = np.searchsorted(pair[first], pair)
        sets = [np.arange(a, b + 1) for a, b in zip(first_set, last_set, strict=True)]
        watch = np.repeat(np.arange(len(sets)), last_set - first_set + 1)
        self._members = csr_array((np.ones(len(watch)), (np.concatenate(sets), watch)))
        self._plain: dict[int, Floats] = {}

    def of(self, failures: AttributedFailures) -> Integers:
        """Return the set of each failure; NO_PEERS if no units have its periods."""
        keys = _pair_key(failures.built, failures.start)
        pair = np.searchsorted(self._pairs, keys).clip(max=len(self._pairs) - 1)
        sets = np.searchsorted(self._keys, _set_key(pair, failures.age))
        sets = np.minimum(sets, self._last_of_pair[pair])
        return np.where(self._pairs[pair] == keys, sets, NO_PEERS)

    def units(self, attribute: int, factors: Sequence[Factor] = ()) -> Floats:
        """Return the units by set and value, each counted as many times as its factors say."""
        if attribute not in self._plain:
            # Reversals can leave a value with fewer than no units.
            everyone = np.arange(len(self._units.units))
            self._plain[attribute] = np.maximum(self._table(attribute, everyone, 1.0), 0)
        if not factors:
            return self._plain[attribute]
        touched = np.flatnonzero(np.any([self._has(each) for each in factors], axis=0))
        added = self._table(attribute, touched, self._weights(touched, factors) - 1)
        return np.maximum(self._plain[attribute] + added, 0)

    def units_with(self, factor: Factor, attribute: int, factors: Sequence[Factor]) -> Floats:
        """Return the part of `units` that has one factor's value."""
        rows = np.flatnonzero(self._has(factor))
        return self._table(attribute, rows, self._weights(rows, factors))

    def units_in_service(self, attribute: int) -> Floats:
        firsts = np.append(0, self._last_of_pair[:-1] + 1)
        return self.units(attribute)[firsts].sum(axis=0)

    def _has(self, factor: Factor) -> Floats:
        return self._units.codes[factor.attribute] == factor.code

    def _weights(self, rows: Integers, factors: Sequence[Factor]) -> Floats:
        weights = np.ones(len(rows))
        for each in factors:
            weights[self._units.codes[each.attribute, rows] == each.code] *= each.ratio
        return weights

    def _table(self, attribute: int, rows: Integers, weights: Floats | float) -> Floats:
        watches, columns = self._members.shape[1], self._sizes[attribute] + 1
        column = self._units.codes[attribute, rows] - NO_VALUE
        place = self._units.watch[rows].astype(np.int64) * columns + column
        by_watch = np.bincount(place, self._units.units[rows] * weights, watches * columns)
        return self._members @ by_watch.reshape(watches, columns)[:, 1:]


def _pair_key(built: Integers, start: Integers) -> Integers:
    return built.astype(np.int64) * 2**32 + start


def _set_key(pair: Integers, age: Integers) -> Integers:
    return pair.astype(np.int64) * 2**32 + age
