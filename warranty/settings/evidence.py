"""Settings for evidence other than claims: experts, FMEA and laboratory tests."""

from typing import Annotated, Literal

from pydantic import Field

from warranty.settings.section import Positive, Section, Share

Score = Annotated[float, Field(ge=1, le=10)]
Correlation = Annotated[float, Field(gt=-1, lt=1)]


class Experts(Section):
    consensus: Share = 0.75


class Fmea(Section):
    # Failures for each `unit` of age, by occurrence score; these replace or add to the scale.
    occurrence: dict[Score, Positive] = Field(default_factory=dict)
    mission: Positive | None = None


class ComponentEvidence(Section):
    """Keys of `[components.NAME]`."""

    duty: Positive = 1
    acceleration: Literal["arrhenius", "inverse-power"] | None = None
    use_stress: Positive | None = None
    # Of an Arrhenius test's stresses, and of use_stress.
    temperature_unit: Literal["kelvin", "celsius", "fahrenheit"] | None = None
    limit_state: str | None = None
    # Two variables of the limit state, and the correlation between them.
    correlations: list[tuple[str, str, Correlation]] = Field(default_factory=list)


class EvidenceSettings(Section):
    experts: Experts = Experts()
    fmea: Fmea = Fmea()
