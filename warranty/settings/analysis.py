"""Settings of the main job: ages, fits, modes, exposure, forecast and alerts."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, field_validator, model_validator

from warranty.clock import DAYS_IN
from warranty.settings.design import ComponentDesign
from warranty.settings.evidence import ComponentEvidence
from warranty.settings.section import NotNegative, Positive, Section, name_key

Distribution = Literal["weibull", "exponential", "lognormal", "normal", "gamma", "weibull3", "auto"]
Rollup = Literal["joint", "split", "early-mode", "normalised-sum"]
EarlyMode = Literal["exponential", "weibull"]
Shape = Annotated[float, Field(ge=0.05, le=50)]
Horizons = Annotated[list[Positive], Field(min_length=1)]
FutureUnits = NotNegative | list[NotNegative]


class Analysis(Section):
    title: str | None = None
    unit: Annotated[str, Field(min_length=1)] = "month"
    as_of: StrictInt | date | None = None
    claims_from: StrictInt | date | None = None
    warranty: Positive | None = None
    grace: NotNegative = 0
    horizons: Horizons | None = None
    ages: Literal["midpoint", "interval", "exact"] = "midpoint"
    rollup: Rollup = "joint"
    distribution: Distribution = "weibull"
    estimator: Literal["likelihood", "rank-regression"] = "likelihood"
    fixed_shape: Shape = 1
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.95
    compare: list[str] = Field(default_factory=list)
    attributes: list[str] = Field(default_factory=list)

    @field_validator("attributes")
    @classmethod
    def _are_different_headers(cls, names: list[str]) -> list[str]:
        keys = ["".join(filter(str.isalnum, name_key(name))) for name in names]
        for name, key in zip(names, keys, strict=True):
            if not key:
                raise ValueError(f'"{name}" is no header: it has no letter or digit')
            if keys.count(key) > 1:
                raise ValueError(f'"{name}" is listed twice')
        return [" ".join(name.split()) for name in names]

    @property
    def days_per_unit(self) -> float | None:
        """None where the unit is no period of the calendar."""
        return DAYS_IN.get(self.unit.lower().removesuffix("s"))

    @property
    def years_per_unit(self) -> float:
        """A unit that is no period of the calendar counts as a month."""
        return (self.days_per_unit or DAYS_IN["month"]) / DAYS_IN["year"]


class Modes(Section):
    alpha: Annotated[float, Field(ge=0, lt=1)] = 0.05
    max: Literal[2, 3] = 2
    early_mode: EarlyMode = "exponential"
    sum_limit: Positive | None = None


class Wait(Section):
    """A sales lag or a reporting delay, in `unit`. Left empty, it is estimated."""

    correct: bool = True
    mean: Positive | None = None
    sd: Positive | None = None
    shares: list[NotNegative] | None = None

    @model_validator(mode="after")
    def _is_one_distribution(self) -> Self:
        if self.shares is not None and self.mean is not None:
            raise ValueError("give either shares or a mean, not both")
        if self.sd is not None and self.mean is None:
            raise ValueError("sd needs a mean")
        if self.shares is not None and abs(sum(self.shares) - 1) > 0.01:
            raise ValueError(f"shares must add up to 1, not {sum(self.shares):g}")
        return self

    @property
    def longest(self) -> float | None:
        """A wait that hardly any exceeds, if the distribution is given."""
        if self.shares is not None:
            return float(len(self.shares))
        return None if self.mean is None else self.mean + 6 * (self.sd or self.mean)

    @property
    def is_given(self) -> bool:
        return self.correct and (self.mean is not None or self.shares is not None)

    def over(self, common: Self) -> Self:
        """Return a product's wait laid over the project's. A distribution is replaced whole."""
        if self.mean is None and self.shares is None:
            return common.model_copy(update=self.model_dump(exclude_unset=True))
        return self


class Usage(Section):
    unit: str = "usage units"
    limit: Positive | None = None
    median_rate: Positive | None = None
    sigma: NotNegative | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.median_rate is None) != (self.sigma is None):
            raise ValueError("median_rate and sigma go together")
        return self

    def over(self, common: Self) -> Self:
        """Return a product's keys laid over the project's."""
        return common.model_copy(update=self.model_dump(exclude_unset=True))


class Forecast(Section):
    model: Literal["effects", "pooled"] = "effects"
    periods: Annotated[int, Field(ge=1, le=1000)] = 12
    step: Positive = 1
    future_units: FutureUnits = 0.0
    cost: NotNegative | None = None
    warranties: list[Positive] | None = None

    @property
    def is_pooled(self) -> bool:
        return self.model == "pooled"


class Alerts(Section):
    false_alarms: NotNegative = 0.25
    min_ratio: Annotated[float, Field(ge=1)] = 1.25


class ProductOverrides(Section):
    like: Annotated[str, Field(min_length=1)] | None = None
    claims_from: StrictInt | date | None = None
    warranty: Positive | None = None
    grace: NotNegative | None = None
    horizons: Horizons | None = None
    future_units: FutureUnits | None = None
    sales_lag: Wait | None = None
    reporting_delay: Wait | None = None
    usage: Usage | None = None


class Target(Section):
    claims_per_1000: Positive
    age: Positive


class KnownAlert(Section):
    """Marks the alerts that match every key given."""

    note: Annotated[str, Field(min_length=1)]
    period: StrictInt | date | None = None
    kind: Literal["cohort", "calendar", "step", "target"] | None = None
    product: str | None = None

    @model_validator(mode="after")
    def _is_one_alert(self) -> Self:
        if self.period is None and self.kind not in ("step", "target"):
            raise ValueError('needs the alert\'s period, or kind = "step" or "target"')
        return self


class ComponentOverrides(ComponentDesign, ComponentEvidence):
    target: Target | None = None
    known_alerts: list[KnownAlert] = Field(default_factory=list)
    changes: list[StrictInt | date] = Field(default_factory=list)
    warranty: Positive | None = None
    distribution: Distribution | None = None
    shape: Shape | None = None
    fixed_shape: Shape | None = None
    split_at: Positive | list[Positive] | None = None
    class_width: Positive | None = None
    early_mode: EarlyMode | None = None
    cost: NotNegative | None = None

    @property
    def split_ages(self) -> list[float]:
        if self.split_at is None:
            return []
        return self.split_at if isinstance(self.split_at, list) else [self.split_at]

    @model_validator(mode="after")
    def _is_one_life_model(self) -> Self:
        ages = self.split_ages
        if self.split_at == [] or len(ages) > 2 or ages != sorted(set(ages)):
            raise ValueError("split_at takes one age, or two in rising order")
        if self.shape and (ages or self.distribution not in (None, "weibull")):
            raise ValueError("shape is that of one Weibull: leave out split_at and distribution")
        return self
