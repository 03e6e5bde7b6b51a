"""Simulated units' plants, suppliers and dealers, of which only the supplier can matter."""

import numpy as np
import polars as pl

from warranty.life.optimise import Index
from warranty.life.table import Floats

NAMES = ("supplier", "plant", "dealer", "shift", "region")
BAD_SUPPLIER = "S5"
BAD_SUPPLIER_FACTOR = 2
_LABELS = {
    "supplier": ["S1", "S2", "S3", "S4", BAD_SUPPLIER],
    "plant": ["North", "South", "West"],
    "shift": ["early", "late", "night"],
    "region": [f"R{number}" for number in range(1, 9)],
}
_PLANT_SHARES = 0.4, 0.35, 0.25
# Of each plant's parts, the share from the bad supplier: a fifth in all, and most in the West.
_FROM_BAD_SUPPLIER = np.array([0.1, 0.1, 0.5])
_DEALER_SIZE_SIGMA = 0.8


class UnitAttributes:
    """The first `count` of the attributes, for each unit of one product."""

    def __init__(self, units: int, count: int, dealers: int, rng: np.random.Generator) -> None:
        plant = rng.choice(len(_PLANT_SHARES), units, p=_PLANT_SHARES)
        self._is_bad = rng.random(units) < _FROM_BAD_SUPPLIER[plant]
        sizes = rng.lognormal(0, _DEALER_SIZE_SIGMA, dealers)
        dealer = rng.choice(dealers, units, p=sizes / sizes.sum())
        good_suppliers = len(_LABELS["supplier"]) - 1
        self._numbers = {
            "supplier": np.where(
                self._is_bad, good_suppliers, rng.integers(good_suppliers, size=units)
            ),
            "plant": plant,
            "dealer": dealer,
            "shift": rng.integers(len(_LABELS["shift"]), size=units),
            "region": dealer % len(_LABELS["region"]),
        }
        self._labels = _LABELS | {"dealer": [f"D{n:03}" for n in range(1, dealers + 1)]}
        self._names, self._rng = NAMES[:count], rng

    def of(self, units: Index) -> dict[str, pl.Series]:
        return {
            name: pl.Series(self._labels[name]).gather(self._numbers[name][units])
            for name in self._names
        }

    def still_fails(self, units: Index) -> Floats:
        """Thin out failures drawn at the bad supplier's rate, to each unit's own."""
        return self._is_bad[units] | (self._rng.random(len(units)) < 1 / BAD_SUPPLIER_FACTOR)
