"""A system: a life model made of other life models."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warranty.life.draws import Draws
from warranty.life.model import Aged, AtOnce, Competing, LifeModel
from warranty.life.table import Floats
from warranty.systems.diagram import Leaf, Node, leaves

# A cumulative hazard at which reliability is 0, yet which does not swamp others in a sum.
SURELY_FAILED = 1e3


@dataclass(frozen=True, eq=False)
class Element:
    """What works or fails as one, independently of the rest: a part, or a standby block."""

    node: Node
    model: LifeModel
    members: tuple["System", ...] = ()  # A standby block's children.

    @property
    def components(self) -> set[str]:
        return {leaf.component for leaf in leaves(self.node)}

    @property
    def component(self) -> str | None:
        return next(iter(self.components)) if len(self.components) == 1 else None


@dataclass(frozen=True, eq=False)
class System(LifeModel):
    diagram: Node
    elements: tuple[Element, ...]

    @abstractmethod
    def birnbaum(self, ages: Floats) -> Floats:
        """Return, by element and age, the chance that it decides whether the system works."""

    def failed_cuts(self, ages: Floats) -> Floats:
        """Return the chance that a minimal cut set with each element has failed; NaN if unknown."""
        return np.full((len(self.elements), len(ages)), np.nan)

    def minimal_sets(self, kind: str) -> list[list[str]] | None:
        """Return the minimal "tie" or "cut" sets, or None if they are too many to list."""
        return None

    def standby_elements(self) -> set[Element]:
        """Return the elements that are a standby block, or lie in one."""
        return {element for element in self.elements if element.members}

    def waiting_elements(self) -> set[Element]:
        """Return the elements that are cold spares, and nothing else."""
        return set()

    @property
    def is_sum(self) -> bool:
        return len(self.elements) > 1

    def hazards(self, ages: Floats) -> Floats:
        return np.array([element.model.cumulative_hazard(ages) for element in self.elements])

    def with_models(self, model_of: Callable[[Element], LifeModel]) -> Self:
        elements = tuple(replace(element, model=model_of(element)) for element in self.elements)
        return replace(self, elements=elements)

    def in_service(self, age: float, replaced: Sequence[str] = ()) -> LifeModel:
        """Return the further life of a system that works at `age`.

        With components replaced, it was overhauled: those are new, and the rest all work.
        """
        if not replaced:
            return Aged(self, age)
        waiting = self.waiting_elements()

        def after_overhaul(element: Element) -> LifeModel:
            is_new = element.components <= set(replaced) or element in waiting
            return element.model if is_new else Aged(element.model, age)

        return self.with_models(after_overhaul)

    def availability(self, of_component: dict[str, float]) -> float:
        """Return the steady-state availability, given that of one copy of each component.

        A standby block counts as a parallel one, which errs low.
        """

        def down(element: Element) -> LifeModel:
            if isinstance(leaf := element.node, Leaf):
                return AtOnce(1 - of_component[leaf.component] ** leaf.copies)
            members_down = [1 - member.availability(of_component) for member in element.members]
            return AtOnce(float(np.prod(members_down)))

        return float(self.with_models(down).reliability(1)[0])


@dataclass(frozen=True, eq=False)
class SeriesSystem(System):
    """Every element must work, so hazards add."""

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self._competing().cumulative_hazard(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        return self._competing().hazard_draws(ages)

    def birnbaum(self, ages: Floats) -> Floats:
        hazards = np.minimum(self.hazards(ages), SURELY_FAILED)
        return np.exp(hazards - hazards.sum(axis=0))

    def failed_cuts(self, ages: Floats) -> Floats:
        return -np.expm1(-self.hazards(ages))

    def minimal_sets(self, kind: str) -> list[list[str]]:
        labels = [element.node.label for element in self.elements]
        return [labels] if kind == "tie" else [[label] for label in labels]

    def _competing(self) -> Competing:
        return Competing(tuple(element.model for element in self.elements))
