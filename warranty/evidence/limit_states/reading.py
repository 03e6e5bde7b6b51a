"""Build a component's limit state from its rows and settings, or refuse them by name."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from warranty.errors import RefusedInput, located, refusal_at
from warranty.evidence.limit_states.formula import CONSTANTS, FormulaError, parse
from warranty.evidence.limit_states.simulation import undefined_share
from warranty.evidence.limit_states.state import LimitState
from warranty.evidence.limit_states.surface import Surface, fit_surface
from warranty.evidence.limit_states.variables import Variable, score_correlation
from warranty.life.draws import generator
from warranty.life.table import Floats
from warranty.notices import Notice
from warranty.study.product import Component, InputRow, Product
from warranty.words import listing, percent

MAX_VARIABLES = 30
DEFAULT_FORMULA = "strength - stress"
_MOST_UNDEFINED = 0.001
# A mean or sd given beside a shape and scale may differ from theirs by this share of the sd.
_ROUNDING = 0.05


@dataclass(frozen=True)
class Margin:
    description: str
    names: list[str]  # Of the variables that it reads, in the order of its columns.
    of_values: Callable[[Floats], Floats]


@dataclass(frozen=True)
class GivenState:
    state: LimitState
    description: str  # The formula, or the kind of surface.
    # Whether it is one stress against one independent strength, with no formula given.
    is_plain: bool
    notices: list[Notice]

    @property
    def surface(self) -> Surface | None:
        margin = self.state.margin_of_values
        return margin if isinstance(margin, Surface) else None


def read_limit_state(product: Product, component: Component) -> GivenState | None:
    name, formula = component.name, component.settings.limit_state
    rows, runs = product.rows_of("stress_strength", name), product.rows_of("runs", name)
    if not rows:
        if runs:
            cause = f'"{name}" has runs, but no variables in the stress_strength input'
            raise refusal_at(runs[0], "component", cause)
        return None
    variables = _variables(rows)
    notices = _overruled_moments(rows, variables)
    if runs and formula is not None:
        raise _refused_setting(component, "limit_state", "it has runs too; give one or the other")
    if runs:
        margin, unmatched = _surface_margin(runs, variables)
        if unmatched:
            message = (
                f"Its runs vary {listing(unmatched)}, which stress_strength does not describe, so"
                " the surface leaves that out."
            )
            notices.append(Notice("warning", "unused_column", message, component=name))
    elif formula is not None:
        margin = _formula_margin(component, formula, variables)
    elif sorted(map(str.casefold, variables)) == ["strength", "stress"]:
        margin = _formula_margin(component, DEFAULT_FORMULA, variables)
    else:
        cause = (
            f'"{name}" needs one stress and one strength; for other variables, set limit_state'
            f" under [components.{name}], or give runs"
        )
        raise refusal_at(rows[-1], "variable", cause)
    if unread := [each for each in variables if each not in margin.names]:
        message = f"Its margin does not depend on {listing(unread)}, given in stress_strength."
        notices.append(Notice("warning", "unused_variable", message, component=name))

    correlations, score_correlations = _correlations(component, variables, margin.names)
    used = {each: variables[each] for each in margin.names}
    state = LimitState(used, margin.of_values, correlations, score_correlations)
    if (undefined := undefined_share(state, generator(product.name, name))) > _MOST_UNDEFINED:
        cause = (
            f"has no value for {percent(undefined)} of the draws, as the root or logarithm of a"
            " negative number has none. A variable that must be positive may be lognormal"
        )
        raise _refused_setting(component, "limit_state", cause)
    is_plain = not runs and formula is None and not correlations[0, 1]
    return GivenState(state, margin.description, is_plain, notices)


def _variables(rows: list[InputRow]) -> dict[str, Variable]:
    if len(rows) > MAX_VARIABLES:
        cause = f"a component may have at most {MAX_VARIABLES} variables"
        raise refusal_at(rows[MAX_VARIABLES], "variable", cause)
    variables = {}
    for row in rows:
        if row["variable"] in variables:
            cause = f'"{row["component"]}" has "{row["variable"]}" twice'
            raise refusal_at(row, "variable", cause)
        variables[row["variable"]] = _variable(row)
    return variables


def _variable(row: InputRow) -> Variable:
    distribution, location = row["distribution"], row["location"] or 0.0
    if row["shape"] is not None and row["scale"] is not None:
        return Variable(distribution, row["shape"], row["scale"], location)
    try:
        return Variable.of_moments(distribution, row["mean"], row["sd"], location)
    except ValueError as error:
        raise refusal_at(row, "mean", str(error)) from None


def _overruled_moments(rows: list[InputRow], variables: dict[str, Variable]) -> list[Notice]:
    """Warn of a mean or sd that the shape and scale beside it contradict."""
    notices = []
    for row, variable in zip(rows, variables.values(), strict=True):
        for column, implied in (("mean", variable.mean), ("sd", variable.sd)):
            if row[column] is not None and abs(row[column] - implied) > _ROUNDING * variable.sd:
                cause = f"is not used: the row's shape and scale make it {implied:.4g}."
                message = located(cause, row["source_file"], row["source_row"], column)
                notices.append(
                    Notice("warning", "unused_column", message, component=row["component"])
                )
    return notices


def _variable_named(written: str, names: Collection[str]) -> str | None:
    """Case and punctuation count only where they tell variables apart, as in `d` and `D`."""
    if written in names:
        return written

    def key(name: str) -> str:
        return re.sub(r"[\W_]+", "", name.casefold())

    alike = [name for name in names if key(name) == key(written)]
    return alike[0] if len(alike) == 1 else None


def _formula_margin(component: Component, text: str, variables: Collection[str]) -> Margin:
    try:
        formula = parse(text)
    except FormulaError as error:
        raise _refused_setting(component, "limit_state", str(error)) from None
    variable_of = {}
    for written in formula.names:
        if written in CONSTANTS and written not in variables:
            continue
        variable_of[written] = _known_variable(component, "limit_state", written, variables)
    names = [name for name in variables if name in variable_of.values()]
    if not names:
        raise _refused_setting(component, "limit_state", "names no variable")

    def of_values(values: Floats) -> Floats:
        given = {written: values[:, names.index(name)] for written, name in variable_of.items()}
        return formula.evaluate({**CONSTANTS, **given})

    return Margin(" ".join(text.split()), names, of_values)


def _surface_margin(cells: list[InputRow], variables: Collection[str]) -> tuple[Margin, list[str]]:
    """Fit the runs, which come a row for each cell. Return too the columns that are no variable."""
    runs: dict[tuple[str, int], dict[str, float]] = defaultdict(dict)
    first_cells: dict[tuple[str, int], InputRow] = {}
    unmatched = []
    for cell in cells:
        place = cell["source_file"], cell["source_row"]
        first_cells.setdefault(place, cell)
        if name := _variable_named(cell["variable"] or "", variables):
            if name in runs[place]:
                raise refusal_at(cell, cell["variable"], f'is a second column for "{name}"')
            runs[place][name] = cell["value"]
        elif cell["variable"] and cell["variable"] not in unmatched:
            unmatched.append(cell["variable"])
    names = [name for name in variables if any(name in run for run in runs.values())]
    if not names:
        cause = f"no column is named after a variable: {listing(list(variables))}"
        raise refusal_at(cells[0], None, cause)
    for place, cell in first_cells.items():
        if missing := [name for name in names if name not in runs[place]]:
            raise refusal_at(cell, missing[0], "is empty")
    values = np.array([[runs[place][name] for name in names] for place in first_cells])
    try:
        surface = fit_surface(values, np.array([cell["margin"] for cell in first_cells.values()]))
    except ValueError as error:
        cause = f'the runs of "{cells[0]["component"]}" give no surface: {error}'
        raise refusal_at(cells[0], None, cause) from None
    return Margin(f"A {surface.kind} through {len(values):,} runs", names, surface), unmatched


def _correlations(
    component: Component, variables: dict[str, Variable], used: list[str]
) -> tuple[Floats, Floats]:
    """Return the correlations between the variables used, and between their scores."""
    names = list(variables)
    of_values, of_scores = np.eye(len(names)), np.eye(len(names))
    for *written, correlation in component.settings.correlations:
        one, other = [_known_variable(component, "correlations", str(w), names) for w in written]
        pair = [names.index(one), names.index(other)]
        if one == other or of_values[pair[0], pair[1]]:
            cause = f'"{one}" and "{other}" must be two variables, paired only once'
            raise _refused_setting(component, "correlations", cause)
        try:
            between_scores = score_correlation(variables[one], variables[other], correlation)
        except ValueError as error:
            cause = f'"{one}" and "{other}" cannot have {correlation:g}: {error}'
            raise _refused_setting(component, "correlations", cause) from None
        of_values[pair, pair[::-1]] = correlation
        of_scores[pair, pair[::-1]] = between_scores
    if np.linalg.eigvalsh([of_values, of_scores]).min() < 1e-9:
        cause = "they contradict each other: no variables can have them all"
        raise _refused_setting(component, "correlations", cause)
    positions = [names.index(name) for name in used]
    kept = np.ix_(positions, positions)
    return of_values[kept], of_scores[kept]


def _known_variable(component: Component, key: str, written: str, names: Collection[str]) -> str:
    if name := _variable_named(written, names):
        return name
    cause = f'"{written}" is none of its variables in stress_strength: {", ".join(names)}'
    raise _refused_setting(component, key, cause)


def _refused_setting(component: Component, key: str, cause: str) -> RefusedInput:
    return RefusedInput(located(f"components.{component.name}.{key}: {cause}", "warranty.toml"))
