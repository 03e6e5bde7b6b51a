"""What a first failure costs, with the repeats and goodwill that come with it."""

from dataclasses import dataclass

import numpy as np

from warranty.forecast.claims import Expected
from warranty.life.draws import DRAWS
from warranty.life.model import LifeModel
from warranty.life.table import Floats, LifeTable


@dataclass(frozen=True)
class ClaimTotals:
    """A component's paid claims so far."""

    failures: float = 0.0
    repeats: float = 0.0
    goodwill: float = 0.0  # Claims paid past the warranty.
    with_serial: float = 0.0  # Only among these can a repeat be told from a first failure.
    # The rows and the claims that have a cost; the sum of those costs, and of cost² / claims.
    costed_rows: float = 0.0
    costed_claims: float = 0.0
    cost: float = 0.0
    squared_cost: float = 0.0


@dataclass(frozen=True)
class Price:
    """The cost of one claim: its mean, its spread, and the standard error of the mean."""

    mean: float
    sd: float = 0.0
    error: float = 0.0

    @classmethod
    def of(cls, totals: list[ClaimTotals]) -> "Price | None":
        claims = sum(each.costed_claims for each in totals)
        # Costs that add up to less than nothing are credits, and no price.
        if not claims or (mean := sum(each.cost for each in totals) / claims) < 0:
            return None
        squares = max(sum(each.squared_cost for each in totals) - claims * mean**2, 0)
        # A row of n claims shows only their mean, which varies by 1 / n as much. Weighted by n,
        # each row then adds one claim's variance to the squares, however many claims it holds.
        rows = sum(each.costed_rows for each in totals)
        sd = float(np.sqrt(squares / max(rows - 1, 1)))
        return cls(mean, sd, sd / np.sqrt(claims))

    def total_draws(self, claims: Floats, rng: np.random.Generator) -> Floats:
        """Return draws of what the drawn numbers of claims cost in all."""
        spread = np.sqrt(claims * self.sd**2 + (claims * self.error) ** 2)
        return np.maximum(claims * self.mean + spread * rng.standard_normal(DRAWS), 0)


@dataclass(frozen=True)
class Loading:
    """How the paid claims that stay out of the fit grow with those in it."""

    # The share seen of the repeats that the model's own hazard would cause in repaired units.
    # These grow faster than first failures, as ever more units have been repaired.
    wear: float = 0.0
    # For each first failure: the repeats beyond those, and the claims paid past the warranty.
    rework: float = 0.0
    goodwill: float = 0.0

    @classmethod
    def of(cls, totals: ClaimTotals, table: LifeTable | None, model: LifeModel) -> "Loading":
        if table is None or not totals.failures:
            return cls()
        running = table.where(~table.failed)
        hazard = np.minimum(model.cumulative_hazard(running.age), 20) if totals.repeats else 0.0
        by_hazard = float(np.sum(running.count * (hazard * np.exp(hazard) - np.expm1(hazard))))
        explained = min(totals.repeats, by_hazard)
        rework, goodwill = (
            n / totals.failures for n in (totals.repeats - explained, totals.goodwill)
        )
        return cls(explained / by_hazard if explained > 0 else 0.0, rework, goodwill)

    def paid(self, expected: Expected) -> Floats:
        return (
            expected.first_failures * (1 + self.rework + self.goodwill)
            + expected.repeats * self.wear
        )
