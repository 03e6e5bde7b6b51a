"""Divide a product's cells by the values of its compared columns."""

from collections.abc import Iterator

import numpy as np

from warranty.study.cells import ClaimCells, Integers, UnitCells
from warranty.study.product import Field

_NO_VALUE = -1


class Grouping:
    """One compared column: its values, and which of them each cell has."""

    def __init__(self, field: Field, column: int) -> None:
        of_group = {number: values[column] for number, values in field.groups.items()}
        self.values = sorted({value for value in of_group.values() if value is not None})
        numbers = {value: number for number, value in enumerate(self.values)}
        self._of_group = np.array(
            [numbers.get(of_group.get(n) or "", _NO_VALUE) for n in range(len(of_group) + 1)]
        )
        self._units = units = field.cells
        named = units.where((units.units > 0) & (self._of_group[units.group] != _NO_VALUE))
        pairs = np.unique([named.cohort, self._of_group[named.group]], axis=1)
        cohorts, first, counts = np.unique(pairs[0], return_index=True, return_counts=True)
        only = counts == 1
        self._of_cohort = dict(zip(cohorts[only].tolist(), pairs[1][first[only]], strict=True))

    def of_claims(self, claims: ClaimCells) -> Integers:
        """A claim that does not name its value has its cohort's, if that is only one."""
        own = self._of_group[claims.group]
        of_cohort = [self._of_cohort.get(cohort, _NO_VALUE) for cohort in claims.cohort.tolist()]
        return np.where(own == _NO_VALUE, np.array(of_cohort, dtype=int), own)

    def ungrouped(self, claims: ClaimCells) -> float:
        return float(claims.failures[self.of_claims(claims) == _NO_VALUE].sum())

    def parts(self, claims: ClaimCells) -> Iterator[tuple[str, UnitCells, ClaimCells]]:
        of_units, of_claims = self._of_group[self._units.group], self.of_claims(claims)
        for number in np.setdiff1d(np.append(of_units, of_claims), [_NO_VALUE]):
            units = self._units.where(of_units == number)
            yield self.values[number], units, claims.where(of_claims == number)
