"""Settings for design questions: repair, allocation and what-if."""

from typing import Annotated, Literal

from pydantic import Field

from warranty.settings.section import NotNegative, Positive, Section


class InService(Section):
    age: Positive
    replaced: list[str] = Field(default_factory=list)


class Allocation(Section):
    target: Annotated[float, Field(gt=0, lt=1)]
    at: Positive
    product: str | None = None


class Scenario(Section):
    product: str | None = None
    halve: list[str] = Field(default_factory=list)
    scale: dict[str, NotNegative] = Field(default_factory=dict)
    remove_mode: dict[str, Literal["early", "late"]] = Field(default_factory=dict)
    duplicate: list[str] = Field(default_factory=list)

    @property
    def components(self) -> list[str]:
        return [*self.halve, *self.scale, *self.remove_mode, *self.duplicate]


class ComponentDesign(Section):
    """Keys of `[components.NAME]`."""

    repair_time: NotNegative | None = None
    modules: Positive = 1
    criticality: Annotated[float, Field(gt=0, le=1)] = 1
    improvement_cost: Positive | None = None
    redundancy_cost: Positive | None = None


class DesignSettings(Section):
    in_service: InService | None = None
    allocation: Allocation | None = None
    what_if: dict[str, Scenario] = Field(default_factory=dict)
