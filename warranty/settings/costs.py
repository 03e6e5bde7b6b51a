"""Settings that say what money is worth."""

from datetime import date
from typing import Annotated, Self

from pydantic import AfterValidator, Field, StrictInt, model_validator

from warranty.settings.section import NotNegative, Positive, Section


def _is_a_share(rate: float) -> float:
    if not -0.5 < rate < 1:
        raise ValueError(f"is a share a year, as 0.05 for 5%, so it cannot be {rate:g}")
    return rate


YearlyRate = Annotated[float, AfterValidator(_is_a_share)]


class Costs(Section):
    currency: Annotated[str, Field(min_length=1)] | None = None
    # What one of each other currency is worth in `currency`.
    rates: dict[str, Positive] = Field(default_factory=dict)
    inflation: YearlyRate | None = None
    discount: YearlyRate | Annotated[list[YearlyRate], Field(min_length=1)] | None = None

    @property
    def spot_rates(self) -> list[float]:
        if self.discount is None:
            return []
        return self.discount if isinstance(self.discount, list) else [self.discount]

    @model_validator(mode="after")
    def _own_rate_is_one(self) -> Self:
        for name, rate in self.rates.items():
            if name.upper() == (self.currency or "").upper() and rate != 1:
                raise ValueError(f"{name} is the report's currency, so its rate is 1, not {rate:g}")
        return self


class Ledger(Section):
    # The last closing date. Python keeps the name `from` for itself.
    since: StrictInt | date | None = Field(default=None, alias="from")
    # The reserve that was booked then: one amount, or one for each product.
    opening: NotNegative | dict[str, NotNegative] | None = None

    @model_validator(mode="after")
    def _opening_has_a_date(self) -> Self:
        if self.opening is not None and self.since is None:
            raise ValueError("opening needs `from`, the day on which it was booked")
        return self
