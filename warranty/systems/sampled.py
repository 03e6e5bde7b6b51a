"""A diagram that has no exact evaluation, by seeded Monte Carlo on the parts' lives."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from warranty.life.draws import Draws, generator
from warranty.life.summary import spanning_ages
from warranty.life.table import Floats
from warranty.systems.diagram import ENTRY, EXIT, Block, Leaf, Node, are_in_standby, are_waiting
from warranty.systems.standby import hazard_of
from warranty.systems.system import Element, System

SAMPLES = 100_000
MAX_SAMPLED_PARTS = 100
# Importance takes two more runs for each part, so it uses fewer samples.
_FORCED_SAMPLES = 20_000
# Cumulative hazards are held in this range, where their logarithms and exponentials are finite.
_HAZARD_RANGE = (1e-200, 500)
_LARGEST_EXPONENT = 50


@dataclass(frozen=True, eq=False)
class SampledSystem(System):
    # The element of each leaf, in the diagram's order.
    numbers: tuple[int, ...]

    def cumulative_hazard(self, ages: Floats) -> Floats:
        failing = _share_failed(self._lives, ages)
        return hazard_of(failing, 1 - failing)

    def hazard_draws(self, ages: Floats) -> Draws:
        """Move `ln H` with each part's own, by the system's sensitivity to it.

        For a part of hazard `h`, `d ln H / d ln h = birnbaum * h * exp(H - h) / H`.
        """
        hazard = self.cumulative_hazard(ages)
        of_parts = np.clip(self.hazards(ages), *_HAZARD_RANGE)
        survival_ratios = np.exp(np.minimum(hazard, _LARGEST_EXPONENT) - of_parts)
        sensitivities = self.birnbaum(ages) * of_parts * survival_ratios
        sensitivities /= np.maximum(hazard, 1 / SAMPLES)

        def moved(*drawn: Floats) -> Floats:
            shift = sum(
                sensitivity * np.log(np.clip(values, *_HAZARD_RANGE) / best)
                for values, sensitivity, best in zip(drawn, sensitivities, of_parts, strict=True)
            )
            return hazard * np.exp(np.minimum(shift, _LARGEST_EXPONENT))

        return Draws.combine(moved, (each.model.hazard_draws(ages) for each in self.elements))

    def birnbaum(self, ages: Floats) -> Floats:
        return np.array(
            [
                _share_failed(if_failed, ages) - _share_failed(if_perfect, ages)
                for if_failed, if_perfect in self._forced
            ]
        )

    def standby_elements(self) -> set[Element]:
        places = zip(are_in_standby(self.diagram), self.numbers, strict=True)
        return {self.elements[number] for is_in_standby, number in places if is_in_standby}

    def waiting_elements(self) -> set[Element]:
        places = zip(are_waiting(self.diagram), self.numbers, strict=True)
        at_work = {self.elements[number] for is_waiting, number in places if not is_waiting}
        return set(self.elements) - at_work

    @cached_property
    def _part_lives(self) -> list[Floats]:
        rng, lives = generator("system"), []
        for element in self.elements:
            ages = spanning_ages(element.model)
            # The cumulative hazard at which each sampled part fails.
            endurance = -np.log1p(-(rng.permutation(SAMPLES) + 0.5) / SAMPLES)
            lives.append(
                np.interp(endurance, element.model.cumulative_hazard(ages), ages, right=np.inf)
            )
        return lives

    @cached_property
    def _lives(self) -> Floats:
        return self._system_lives(self._part_lives)

    @cached_property
    def _forced(self) -> list[tuple[Floats, Floats]]:
        """The system's lives with each part failed from the start, and with it perfect."""
        lives = [each[:_FORCED_SAMPLES] for each in self._part_lives]

        def forced(number: int, life: float) -> Floats:
            return self._system_lives(
                [*lives[:number], np.full(_FORCED_SAMPLES, life), *lives[number + 1 :]]
            )

        return [(forced(number, 0), forced(number, np.inf)) for number in range(len(lives))]

    def _system_lives(self, lives: list[Floats]) -> Floats:
        return np.sort(_life(self.diagram, (lives[number] for number in self.numbers)))


def _share_failed(ordered_lives: Floats, ages: Floats) -> Floats:
    failed = np.searchsorted(ordered_lives, ages, side="right")
    return np.where(ages > 0, failed / len(ordered_lives), 0.0)


def _life(node: Node, leaf_lives: Iterator[Floats]) -> Floats:
    if isinstance(node, Leaf):
        return next(leaf_lives)
    lives = np.array([_life(child, leaf_lives) for child in node.children])
    k = node.k or 1
    match node.kind:
        case "series":
            return lives.min(axis=0)
        case "parallel":
            return lives.max(axis=0)
        case "standby":
            return lives.sum(axis=0)
        case "k_of_n":
            return np.partition(lives, -k, axis=0)[-k]
        case "consecutive":
            return np.min([lives[n : n + k].max(axis=0) for n in range(len(lives) - k + 1)], axis=0)
    return _longest_lasting_path(node, lives)


def _longest_lasting_path(block: Block, lives: Floats) -> Floats:
    for_ever = np.full(lives.shape[1], np.inf)
    own = {child.label: life for child, life in zip(block.children, lives, strict=True)}
    own[EXIT] = for_ever
    # The age until which some working path leads from the entry through each child.
    connected = {label: np.zeros(lives.shape[1]) for label in own} | {ENTRY: for_ever}
    changed = True
    while changed:
        changed = False
        for start, end in block.links:
            through = np.minimum(connected[start], own[end])
            if (through > connected[end]).any():
                connected[end], changed = np.maximum(connected[end], through), True
    return connected[EXIT]
