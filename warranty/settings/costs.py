"""Settings that say what money is worth."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from warranty.settings.section import Positive, Section


class Costs(Section):
    currency: Annotated[str, Field(min_length=1)] | None = None
    # What one of each other currency is worth in `currency`.
    rates: dict[str, Positive] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _own_rate_is_one(self) -> Self:
        for name, rate in self.rates.items():
            if name.upper() == (self.currency or "").upper() and rate != 1:
                raise ValueError(f"{name} is the report's currency, so its rate is 1, not {rate:g}")
        return self
