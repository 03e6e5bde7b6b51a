"""All that is known of one component's effects."""

from dataclasses import dataclass

from warranty.cohorts.effects.expected import Effects
from warranty.cohorts.effects.findings import Finding
from warranty.life.model import LifeModel


@dataclass(frozen=True)
class ComponentEffects:
    first_failures: Effects
    # Fitted apart only where so many units have failed that repeats are a large part.
    all_claims: Effects | None
    findings: list[Finding]
    # The component's own life model, which takes all periods to be alike.
    pooled: LifeModel
    # Whether the effects multiply a predecessor's curve, and not that model.
    is_borrowed: bool = False
