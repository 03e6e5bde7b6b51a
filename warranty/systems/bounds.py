"""Confidence bands that allow for one failure more than was seen.

A part with few failures or none has Garwood's bound: that of one failure more than were seen.
One more in every part would make fifty sound parts look like fifty failures. So a system's bound
adds one failure in all, placed where it would do the most harm. In a series that is the part with
the least exposure, as in Fay and Feuer's interval for a weighted sum of Poisson counts. Redundant
parts must fail together, so they share it.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.draws import Draws
from warranty.life.model import AtOnce, Competing, LifeModel, Scaled
from warranty.life.table import Floats
from warranty.study.study import ComponentModel, Study, one_copy
from warranty.systems.build import build_system
from warranty.systems.diagram import Block, Leaf, Node, count_copies, in_series, leaves
from warranty.systems.system import System

# Each component's share of the extra failure.
Shares = dict[str, float]
_SEARCH_ROUNDS = 12
# In that search no part is given more hazard, lest it seem past caring about another failure.
_MOST_HAZARD = 5


@dataclass(frozen=True, eq=False)
class Bounded(LifeModel):
    """A model whose lower bound is the least of its own and those of some worse cases."""

    model: LifeModel
    worse_cases: tuple[LifeModel, ...]

    def cumulative_hazard(self, ages: Floats) -> Floats:
        return self.model.cumulative_hazard(ages)

    def hazard_draws(self, ages: Floats) -> Draws:
        return self.model.hazard_draws(ages)

    def band(self, ages: ArrayLike, confidence: float = 0.95) -> tuple[Floats, Floats]:
        lower, upper = self.model.band(ages, confidence)
        for case in self.worse_cases:
            lower = np.minimum(lower, case.band(ages, confidence)[0])
        return lower, upper


def bounded_component(modelled: ComponentModel) -> LifeModel:
    # A Weibull of assumed shape, with nothing added, has exact bounds of its own.
    if modelled.extra_failure is None or modelled.basis == "claims":
        return modelled.model
    return Bounded(modelled.model, (modelled.with_extra_failure(),))


def bounded_subsystem(study: Study, members: list[ComponentModel]) -> LifeModel:
    series = Block("series", tuple(Leaf(m.name, copies=m.component.quantity) for m in members))
    return bounded_system(study, build_system({m.name: m.part for m in members}, series))


def bounded_system(study: Study, system: System) -> LifeModel:
    # The draws' own noise must not leave a series surer than a part whose bounds are exact.
    parts_in_series = [
        Scaled(bounded_component(each), copies / each.component.quantity)
        for name, copies in _copies_in_series(system.diagram).items()
        if (each := study.models[name]).extra_failure
    ]
    return Bounded(system, (*_worse_systems(study, system), *parts_in_series))


def bounded_in_service(
    study: Study, system: System, age: float, replaced: Sequence[str]
) -> LifeModel:
    worse = tuple(each.in_service(age, replaced) for each in _worse_systems(study, system))
    return Bounded(system.in_service(age, replaced), worse)


def _worse_systems(study: Study, system: System) -> list[System]:
    """Return the system with one more failure, in each placing that is the worst at some age."""
    members = {leaf.component: study.models[leaf.component] for leaf in leaves(system.diagram)}
    extra = {
        name: one_copy(each.component, each.extra_failure)
        for name, each in members.items()
        if each.extra_failure
    }
    if not extra:
        return []
    parts = {name: each.part for name, each in members.items()}
    placings = _least_exposed(system.diagram, extra, study.ages)
    if any(isinstance(node, Block) for node in in_series(system.diagram)):
        # Only which parts back each other up matters here, so standby counts as parallel.
        structure = build_system(parts, _without_standby(system.diagram))
        for age in {study.ages[0], *study.horizons, study.ages[-1]}:
            shares = _most_harmful(structure, extra, age, study.confidence)
            if shares and shares not in placings:
                placings.append(shares)

    def with_shares(shares: Shares) -> System:
        worse = {
            name: Competing((parts[name], Scaled(extra[name], share)))
            for name, share in shares.items()
        }
        return build_system(parts | worse, system.diagram)

    return [with_shares(shares) for shares in placings]


def _copies_in_series(diagram: Node) -> dict[str, int]:
    """Count the copies of each component that stop the system alone."""
    return count_copies(node for node in in_series(diagram) if isinstance(node, Leaf))


def _least_exposed(diagram: Node, extra: dict[str, LifeModel], ages: Floats) -> list[Shares]:
    """Give the whole failure to the part in series whose hazard it raises most, at each age."""
    copies = _copies_in_series(diagram)
    names = [name for name in copies if name in extra]
    if not names:
        return []
    rises = np.array([copies[name] * extra[name].cumulative_hazard(ages) for name in names])
    # Parts of equal exposure differ by rounding alone; the first of them stands for all.
    is_greatest = rises >= rises.max(axis=0) * (1 - 1e-9)
    return [{names[number]: 1.0} for number in np.unique(is_greatest.argmax(axis=0))]


def _most_harmful(
    system: System, extra: dict[str, LifeModel], age: float, confidence: float
) -> Shares:
    """Search for the shares that make a system of leaves likeliest to fail by this age.

    It starts from a whole failure in every part, so that redundant ones show. Each round then
    shares one failure in proportion to the harm that each part's last share did.
    """
    ages = np.array([age])
    failures_at_bound = -np.log((1 - confidence) / 2)
    seen = system.hazards(ages)[:, 0]
    parts = [leaf for element in system.elements for leaf in leaves(element.node)]
    whole_rise = np.zeros(len(parts))
    for number, leaf in enumerate(parts):
        if leaf.component in extra:
            per_failure = extra[leaf.component].cumulative_hazard(ages)[0]
            whole_rise[number] = failures_at_bound * leaf.copies * per_failure

    shares = dict.fromkeys(extra, 1.0)
    for _ in range(_SEARCH_ROUNDS):
        rise = whole_rise * [shares.get(leaf.component, 0.0) for leaf in parts]
        working = np.exp(-np.minimum(seen + rise, _MOST_HAZARD))
        chances = dict(zip(system.elements, map(AtOnce, 1 - working), strict=True))
        birnbaum = system.with_models(chances.__getitem__).birnbaum(ages)[:, 0]
        # The rise of the system's chance of failing, to first order.
        harms = birnbaum * working * np.minimum(rise, _MOST_HAZARD)
        if not harms.sum() > 0:
            return {}
        shares = defaultdict(float)
        for leaf, harm in zip(parts, harms / harms.sum(), strict=True):
            shares[leaf.component] += harm
    return {name: round(share, 3) for name, share in shares.items() if round(share, 3) > 0}


def _without_standby(node: Node) -> Node:
    if isinstance(node, Leaf):
        return node
    kind = "parallel" if node.kind == "standby" else node.kind
    children = tuple(map(_without_standby, node.children))
    # The links of a network know an unnamed child by its kind.
    return replace(node, kind=kind, children=children, name=node.label)
