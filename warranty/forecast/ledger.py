"""Roll one component's reserve forward, from the last closing date to today.

    closing = opening + issued - paid + change of estimate

The change of estimate is whatever makes that true. It is zero if the claims came as the opening
estimate expected, at the cost it expected, and the outlook has not moved.
"""

from dataclasses import dataclass

import numpy as np

from warranty.exposure.fleet import Fleet
from warranty.forecast.cost import ClaimTotals
from warranty.forecast.pricing import Pricing
from warranty.forecast.projection import Claims, Projection
from warranty.life.table import Floats


@dataclass(frozen=True)
class Amount:
    """Some claims, and what they cost."""

    claims: float = 0.0
    cost: float = 0.0

    def __add__(self, other: "Amount") -> "Amount":
        return Amount(self.claims + other.claims, self.cost + other.cost)

    def __sub__(self, other: "Amount") -> "Amount":
        return Amount(self.claims - other.claims, self.cost - other.cost)

    def dearer_than(self, expected: "Amount") -> float:
        """Return what these claims cost beyond the mean cost of the expected ones."""
        if expected.claims < 1e-9:
            return 0.0
        return self.cost - self.claims * expected.cost / expected.claims


@dataclass(frozen=True)
class Estimate:
    """What was thought of a component's claims to come, on one day."""

    projection: Projection
    pricing: Pricing

    @property
    def reserve(self) -> Amount:
        return self.reserve_due_by(np.inf)

    def reserve_due_by(self, time: float) -> Amount:
        return self._of(self.projection.sold, np.ones(1), np.array([time]))

    def of_new_units(self, units: Floats, starts: Floats, by: float = np.inf) -> Amount:
        """Return the claims up to a time, of units that start at other times."""
        later = starts - self.projection.next_start
        inflated = (1 + self.pricing.inflation) ** (later * self.pricing.years_per_unit)
        return self._of(self.projection.next_unit, units, by - later, inflated)

    def _of(
        self, claims: Claims, units: Floats, times: Floats, inflated: Floats | float = 1.0
    ) -> Amount:
        def reached(cumulative: Floats) -> Floats:
            shares = np.where(times == np.inf, 1, claims.share_by(cumulative, times))
            return cumulative[-1] * shares

        cost = reached(self.pricing.cost_of(claims)) * inflated
        return Amount(float(units @ reached(claims.paid)), float(units @ cost))


@dataclass(frozen=True)
class Movement:
    opening: float
    issued: float
    paid: float
    closing: float
    # Two parts of the change of estimate. The rest is the outlook.
    from_claims: float  # More claims came than were expected, at the cost that was expected.
    from_cost: float  # The claims paid and to come cost more each than was expected.


def roll_forward(
    then: Estimate | None, now: Estimate, paid: Amount, sold_since: Fleet, elapsed: float
) -> Movement:
    """Return a component's movement over the time `elapsed`.

    Args:
        then: The opening estimate. Without one, new warranties are priced by today's.
        sold_since: The units that have entered service since, by their age today.
    """
    opening, opening_due = Amount(), Amount()
    pricer, today = now, 0.0
    if then:
        opening, opening_due = then.reserve, then.reserve_due_by(elapsed)
        pricer, today = then, elapsed
    starts = today - sold_since.age
    issued = pricer.of_new_units(sold_since.units, starts)
    due = opening_due + pricer.of_new_units(sold_since.units, starts, by=today)

    closing, expected_closing = now.reserve, opening + issued - due
    return Movement(
        opening=opening.cost,
        issued=issued.cost,
        paid=paid.cost,
        closing=closing.cost,
        from_claims=paid.cost - paid.dearer_than(due) - due.cost,
        from_cost=paid.dearer_than(due) + closing.dearer_than(expected_closing),
    )


def paid_between(then: ClaimTotals, now: ClaimTotals, price: float) -> Amount:
    """Return the claims reported since. Those without a cost of their own count at the price."""

    def so_far(totals: ClaimTotals) -> Amount:
        claims = totals.failures + totals.repeats + totals.goodwill
        return Amount(claims, totals.cost + (claims - totals.costed_claims) * price)

    return so_far(now) - so_far(then)


def in_cents(amounts: Floats) -> Floats:
    """Round to whole cents, so that they add up to their rounded sum. None moves by over a cent."""
    return np.diff(np.rint(100 * np.cumsum(amounts)), prepend=0)
