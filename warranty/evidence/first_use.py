"""A component's chance of failing on first use, from its `stress_strength` rows."""

from dataclasses import dataclass

from warranty.errors import refusal_at
from warranty.evidence.stress_strength import failure_probability
from warranty.life.model import Parametric
from warranty.study.product import Component, Product


@dataclass(frozen=True)
class FirstUse:
    probability: float  # For one copy.
    stress: Parametric
    strength: Parametric


def first_use_failure(product: Product, component: Component) -> FirstUse | None:
    given = product.rows_of("stress_strength", component.name)
    if not given:
        return None
    if sorted(row["variable"] for row in given) != ["strength", "stress"]:
        cause = f'"{component.name}" needs one stress and one strength'
        raise refusal_at(given[-1], "variable", cause)
    variables = {
        row["variable"]: Parametric(row["distribution"], row["shape"], row["scale"])
        for row in given
    }
    return FirstUse(failure_probability(**variables), **variables)
