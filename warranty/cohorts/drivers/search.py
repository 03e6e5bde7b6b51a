"""Find the values that drive some failures, and hold every value against the rest given those.

The value with the strongest evidence is taken first, and its effect is allowed for before the next
is sought. So a plant that merely uses a bad supplier has nothing left to explain.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from warranty.cohorts.drivers.contrast import Contrast, contrast, squared_correlations
from warranty.cohorts.drivers.peers import NO_PEERS, Factor, Peers
from warranty.life.table import Floats
from warranty.study.attributes import NO_VALUE, AttributedFailures
from warranty.study.cells import Integers

MIN_FAILURES = 3
_MOST_FACTORS = 6
_MOST_SWEEPS, _SETTLED = 10, 0.01
# A rival's chi-square is within this of the driver's: it is at least a seventh as likely.
_RIVAL_WITHIN = 4.0
_TIE = 1e-4

Value = tuple[int, int]  # An attribute, and a code of it.


@dataclass(frozen=True, eq=False)
class Tested:
    """One attribute's values, each against the others."""

    contrast: Contrast
    is_significant: Floats
    # The failures that could be compared at all.
    compared: float
    # By code: the values of other attributes that explain its failures nearly as well.
    rivals: dict[int, list[Value]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Taken:
    factor: Factor
    rivals: list[Value]
    # The rivals that no failure tells from it, such as a plant's only supplier.
    twins: list[Value]

    @property
    def value(self) -> Value:
        return self.factor.attribute, self.factor.code


class Search:
    """Some failures among their peers."""

    def __init__(
        self,
        peers: Peers,
        failures: AttributedFailures,
        levels: dict[int, float],
        inflation: float = 1.0,
    ) -> None:
        """`levels` has the attributes to test, each with the p-value that a value must beat."""
        self._peers, self._levels, self._inflation = peers, levels, inflation
        sets = peers.of(failures)
        self._counted = {each: self._by_set_and_value(each, sets, failures) for each in levels}
        self._plain = {each: self._contrast(each, []) for each in levels}

    def tested(self, min_ratio: float) -> dict[int, Tested]:
        taken, found = self._factors(), {}
        for attribute, level in self._levels.items():
            adjusted = self._adjusted(attribute, taken)
            is_high = (adjusted.ratio >= min_ratio) & (adjusted.observed >= MIN_FAILURES)
            found[attribute] = Tested(
                adjusted,
                is_high & (adjusted.p_values < level),
                float(self._counted[attribute][1].sum()),
                _rivals_by_code(attribute, taken),
            )
        return found

    def _by_set_and_value(
        self, attribute: int, sets: Integers, failures: AttributedFailures
    ) -> tuple[Integers, Floats]:
        """Return the sets that have failures, and those failures. Each must match some units."""
        units, codes = self._peers.units(attribute), failures.codes[attribute]
        keep = (sets != NO_PEERS) & (codes != NO_VALUE) & (units[sets, codes] > 0)
        failing, row = np.unique(sets[keep], return_inverse=True)
        shape = len(failing), units.shape[1]
        counts = np.bincount(row * shape[1] + codes[keep], failures.failures[keep], np.prod(shape))
        return failing, counts.reshape(shape).astype(float)

    def _contrast(self, attribute: int, factors: Sequence[Factor]) -> Contrast:
        sets, failures = self._counted[attribute]
        units = self._peers.units(attribute, factors)[sets]
        return contrast(units, failures, self._peers.built[sets]).inflated(self._inflation)

    def _factors(self) -> list[_Taken]:
        """Take the values that stand out, high or low, one at a time."""
        taken: list[_Taken] = []
        contrasts = self._plain
        while len(taken) < _MOST_FACTORS:
            standing = self._standing_out(contrasts, [each.value for each in taken])
            if not standing:
                break
            # Of two values, one is as low as the other is high. The high one is the news.
            attribute, code = max(
                standing, key=lambda v: standing[v] ** 2 + _TIE * (standing[v] > 0)
            )
            best = standing.pop((attribute, code))
            new = Factor(attribute, code, contrasts[attribute].finite_ratio[code])
            factors = self._refitted([*(each.factor for each in taken), new])
            contrasts = {each: self._contrast(each, factors) for each in self._levels}

            gaps = {
                value: best**2 - evidence**2
                for value, evidence in standing.items()
                if value[0] != attribute
                and evidence > 0
                and contrasts[value[0]].p_values[value[1]] >= self._levels[value[0]]
                and contrasts[value[0]].evidence[value[1]] < evidence / 2
            }
            rivals = [value for value in gaps if gaps[value] < _RIVAL_WITHIN and best > 0]
            taken.append(_Taken(new, rivals, [value for value in rivals if gaps[value] < _TIE]))
            taken = [replace(each, factor=f) for each, f in zip(taken, factors, strict=True)]
        return taken

    def _standing_out(
        self, contrasts: dict[int, Contrast], taken: list[Value]
    ) -> dict[Value, float]:
        """Return the evidence of each attribute's highest and lowest value, where it is enough."""
        found = {}
        for attribute, each in contrasts.items():
            evidence = each.evidence.copy()
            evidence[[code for own, code in taken if own == attribute]] = 0
            high, low = int(evidence.argmax()), int(evidence.argmin())
            for code, p_value in ((high, each.p_values[high]), (low, each.p_value_of_fewer(low))):
                if evidence[code] and p_value < self._levels[attribute]:
                    found[attribute, code] = float(evidence[code])
        return found

    def _refitted(self, factors: list[Factor]) -> list[Factor]:
        """Estimate each ratio given the others, in turn, until none moves."""
        for _ in range(_MOST_SWEEPS if len(factors) > 1 else 0):
            before = np.array([each.ratio for each in factors])
            for place, each in enumerate(factors):
                given_others = self._contrast(each.attribute, _without(each, factors))
                factors[place] = replace(each, ratio=given_others.finite_ratio[each.code])
            if np.allclose([each.ratio for each in factors], before, rtol=_SETTLED, atol=0):
                break
        return factors

    def _adjusted(self, attribute: int, taken: list[_Taken]) -> Contrast:
        """Allow for the other attributes' factors, and for this one's other high values."""
        of_others = [
            each.factor
            for each in taken
            if each.factor.attribute != attribute and attribute not in dict(each.twins)
        ]
        high = [e.factor for e in taken if e.factor.attribute == attribute and e.factor.ratio > 1]
        if not (factors := of_others + high):
            return self._plain[attribute]
        adjusted = self._contrast(attribute, factors)
        for each in high:
            own = self._contrast(attribute, _without(each, factors))
            adjusted = adjusted.with_entry(each.code, own)

        # The more a value goes with another attribute's factor, the less is known of it alone.
        sets, failures = self._counted[attribute]
        units = self._peers.units(attribute, factors)[sets]
        explained = np.zeros(units.shape[1])
        for each in of_others:
            units_with = self._peers.units_with(each, attribute, factors)[sets]
            explained = np.maximum(explained, squared_correlations(units, units_with, failures))
        return adjusted.inflated(1 / (1 - explained))


def _without(factor: Factor, factors: Sequence[Factor]) -> list[Factor]:
    return [each for each in factors if each is not factor]


def _rivals_by_code(attribute: int, taken: list[_Taken]) -> dict[int, list[Value]]:
    rivals = {each.factor.code: each.rivals for each in taken if each.factor.attribute == attribute}
    for each in taken:
        rivals |= {code: [each.value] for own, code in each.twins if own == attribute}
    return rivals
