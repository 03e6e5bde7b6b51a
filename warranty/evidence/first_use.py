"""A component's chance of failing on first use: its limit state by four methods, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from warranty.evidence.limit_states.design_point import (
    DesignPoint,
    find_design_point,
    second_order_probability,
)
from warranty.evidence.limit_states.integral import failure_probability
from warranty.evidence.limit_states.reading import GivenState, read_limit_state
from warranty.evidence.limit_states.simulation import SimulatedChance, simulate
from warranty.evidence.limit_states.surface import Surface
from warranty.evidence.limit_states.variables import Variable
from warranty.life.draws import generator
from warranty.notices import Notice
from warranty.study.product import Component, Product

# What is worth a warning, each as a share of the simulated chance.
_FORM_DIFFERS, _ROUGH, _MUCH_UNDEFINED = 0.25, 0.05, 0.01
# And a surface's scatter, as a share of the margin's standard deviation.
_POOR_SURFACE = 0.25


@dataclass(frozen=True)
class FirstUse:
    given: GivenState
    # None where the search does not converge, or the method does not apply.
    fosm: DesignPoint | None
    form: DesignPoint | None
    sorm: float | None
    simulation: SimulatedChance

    @property
    def probability(self) -> float:
        """For one copy, as its model has it: simulated, unless a plain integral gives it."""
        if self.given.is_plain:
            return failure_probability(**self.stress_and_strength)
        return self.simulation.probability

    @property
    def stress_and_strength(self) -> dict[str, Variable]:
        """The variables that have those two names, if any do."""
        by_name = {name.casefold(): each for name, each in self.given.state.variables.items()}
        return {name: by_name[name] for name in ("stress", "strength") if name in by_name}


def first_use_failure(product: Product, component: Component) -> FirstUse | None:
    if (given := read_limit_state(product, component)) is None:
        return None
    state = given.state
    form = find_design_point(state)
    rng = generator(product.name, component.name, "limit state")
    return FirstUse(
        given,
        fosm=find_design_point(state.as_normal()),
        form=form,
        sorm=second_order_probability(state, form) if form else None,
        simulation=simulate(state, form.point if form else None, rng),
    )


def first_use_notices(component: Component, first_use: FirstUse) -> Iterator[Notice]:
    yield from first_use.given.notices
    # The integral does not rest on any of the four methods.
    if first_use.given.is_plain:
        return
    doubts = list(_method_doubts(first_use))
    if (surface := first_use.given.surface) and first_use.form:
        doubts += _surface_doubts(surface, first_use.form, list(first_use.given.state.variables))
    for topic, message in doubts:
        yield Notice("warning", topic, message, component=component.name)


def _method_doubts(first_use: FirstUse) -> Iterator[tuple[str, str]]:
    form, simulation = first_use.form, first_use.simulation
    chance = simulation.probability
    if form is None:
        message = (
            "The search for its design point did not converge, so FORM and SORM give no answer."
            f" The simulation's {chance:.3g} is used, with nothing to check it against."
        )
        yield "no_design_point", message
    elif abs(form.probability - chance) > _FORM_DIFFERS * chance:
        message = (
            f"FORM gives a chance of failing of {form.probability:.3g}, and the simulation"
            f" {chance:.3g}, which is used. The limit is curved, or there is more than one way to"
            " fail, so the design point and the shares tell only part of it."
        )
        yield "form_differs", message
    if simulation.standard_error > _ROUGH * chance:
        message = (
            f"Its simulated chance of failing, {chance:.3g}, is rough: the standard error is"
            f" {simulation.standard_error:.2g}."
        )
        yield "rough_simulation", message
    if simulation.undefined > _MUCH_UNDEFINED * chance:
        message = (
            "Draws for which its margin has no value count as failures. They make up"
            f" {simulation.undefined / chance:.0%} of its chance of failing."
        )
        yield "undefined_margin", message


def _surface_doubts(
    surface: Surface, form: DesignPoint, names: list[str]
) -> Iterator[tuple[str, str]]:
    if not surface.surrounds(form.values):
        values = zip(names, form.values, strict=True)
        next_run = ", ".join(f"{name} = {value:.6g}" for name, value in values)
        message = (
            "Its design point lies outside its runs, so the surface is extrapolated. Make the next"
            f" run at {next_run}."
        )
        yield "outside_runs", message
    # The gradient is by standard normals, so its length is the margin's standard deviation.
    margin_sd = np.linalg.norm(form.gradient)
    if surface.residual_sd and surface.residual_sd > _POOR_SURFACE * margin_sd:
        message = (
            f"Its surface misses the runs by {surface.residual_sd:.3g}, where the margin itself"
            f" varies by {margin_sd:.3g}. The chance of failing leaves that scatter out."
        )
        yield "poor_surface", message
