"""Goodness of fit under censoring: failures against those expected of the units at risk."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import chdtrc

from warranty.life.draws import generator
from warranty.life.fit import Fit
from warranty.life.model import LifeModel
from warranty.life.regroup import coarsened, has_wide_overlaps, unrounded
from warranty.life.table import Floats, LifeTable

SIMULATIONS = 399
_MAX_CLASSES = 10
_MIN_EXPECTED = 5
_NEARLY_NORMAL = 10


@dataclass(frozen=True)
class Goodness:
    """Both tests, and the chi-square's classes. With too few classes its values are NaN."""

    chi_square: float
    degrees_of_freedom: int
    chi_square_p_value: float
    ks_distance: float
    ks_p_value: float
    age_to: Floats
    observed: Floats
    expected: Floats


def hazard_endured(table: LifeTable, model: LifeModel) -> Floats:
    """Return the hazard that each row's units are expected to have lived through, under watch."""
    return _hazard_on_leaving(table, model) - model.cumulative_hazard(table.entry)


def _hazard_on_leaving(table: LifeTable, model: LifeModel) -> Floats:
    """Return the cumulative hazard at each row's end: for a failure, its mean over the interval."""
    start = model.cumulative_hazard(table.age_from)
    rise = model.cumulative_hazard(np.where(table.failed, table.age_to, table.age_from)) - start
    rise = np.clip(rise, 1e-300, 500)
    return start + np.where(rise < 1e-5, rise / 2, 1 - rise / np.expm1(rise))


def goodness_of_fit(
    table: LifeTable, fit: Fit, rng: np.random.Generator | None = None
) -> Goodness | None:
    """Test a fit, or return None where failure intervals overlap too widely to be classed.

    Both tests allow for the fitted parameters: the part of the residuals that a refit would
    absorb is projected out, from the data and from each simulated set of failures alike.
    """
    table = coarsened(unrounded(table)[0])
    if has_wide_overlaps(table):
        return None
    model = fit.curve()
    edges = _edges(table, model)
    hazard = model.cumulative_hazard(edges)
    observed, expected = _observed_and_expected(table, model, hazard)
    live = expected > 1e-12
    ends, hazard, rise = edges[1:][live], hazard[1:][live], np.diff(hazard)[live]
    observed, expected = observed[live], expected[live]
    # How each class's expected failures respond to each parameter.
    nudged = [replace(model, scale=fit.scale * 1.0001), replace(model, shape=fit.shape * 1.0001)]
    nudged = nudged[:1] if fit.distribution == "exponential" else nudged
    rises = np.column_stack([np.diff(other.cumulative_hazard(edges))[live] for other in nudged])
    response = (rises / rise[:, None] - 1) * expected[:, None]

    # One matrix takes Pearson residuals to the gaps in reliability that they leave.
    deviation = np.sqrt(expected)
    steps = _unexplained(expected, response) * (rise / deviation)
    to_gaps = steps.cumsum(axis=1).T * np.exp(-hazard)[:, None]
    distance = np.abs(to_gaps @ ((observed - expected) / deviation)).max()
    simulated = np.abs(to_gaps @ _simulated_residuals(expected, rng or generator())).max(axis=0)

    starts = _class_starts(expected)
    observed, expected, response = (
        np.add.reduceat(values, starts) for values in (observed, expected, response)
    )
    freedom = max(len(starts) - response.shape[1], 0)
    residuals = _unexplained(expected, response) @ ((observed - expected) / np.sqrt(expected))
    chi_square = residuals @ residuals if freedom else np.nan
    return Goodness(
        chi_square=float(chi_square),
        degrees_of_freedom=freedom,
        chi_square_p_value=float(chdtrc(freedom, chi_square)),
        ks_distance=float(distance),
        ks_p_value=float(1 + (simulated >= distance * (1 - 1e-12)).sum()) / (1 + SIMULATIONS),
        age_to=ends[np.array([*starts[1:], len(ends)]) - 1],
        observed=observed,
        expected=expected,
    )


def _simulated_residuals(expected: Floats, rng: np.random.Generator) -> Floats:
    """Draw each class's Poisson residuals; large ones as normals, which are drawn once for all."""
    residuals, is_small = _normals(len(expected)).copy(), expected < _NEARLY_NORMAL
    small = expected[is_small]
    counts = rng.poisson(small, (SIMULATIONS, len(small)))
    residuals[is_small] = ((counts - small) / np.sqrt(small)).T
    return residuals


@lru_cache(maxsize=32)
def _normals(classes: int) -> Floats:
    return generator("goodness").standard_normal((SIMULATIONS, classes)).T.copy()


def _edges(table: LifeTable, model: LifeModel) -> Floats:
    if not (table.age_from == table.age_to).any():
        return table.distinct_ages
    # Edges at the exact failures themselves would depend on what is being tested.
    youngest, oldest = table.youngest_age, table.oldest_age
    fine = youngest + (oldest - youngest) * np.linspace(0, 1, 2000) ** 4
    failing = -np.expm1(-model.cumulative_hazard(fine))
    even = np.interp(np.linspace(failing[0], failing[-1], 100)[1:-1], failing, fine)
    return np.unique([0, youngest, *even, oldest])


def _observed_and_expected(
    table: LifeTable, model: LifeModel, hazard: Floats
) -> tuple[Floats, Floats]:
    failures = table.where(table.failed)
    start = model.cumulative_hazard(failures.age_from)[:, None]
    end = model.cumulative_hazard(failures.age_to)[:, None]
    share_by_edge = np.where(
        hazard >= end, 1, np.clip(hazard - start, 0, end - start) / np.maximum(end - start, 1e-300)
    )
    on_entering = model.cumulative_hazard(table.entry)[:, None]
    reached = np.clip(hazard, on_entering, _hazard_on_leaving(table, model)[:, None])
    return np.diff(failures.count @ share_by_edge), table.count @ np.diff(reached)


def _unexplained(expected: Floats, response: Floats) -> Floats:
    """Return the matrix that takes from Pearson residuals what other parameters could explain."""
    left = np.eye(len(expected))
    for column in response.T / np.sqrt(expected):
        part = left @ (left @ column)  # Twice, as rounding leaves some of a near-parallel column.
        left -= part[:, None] * (part / max(part @ part, 1e-300))
    return left


def _class_starts(expected: Floats) -> list[int]:
    enough = max(_MIN_EXPECTED, expected.sum() / (_MAX_CLASSES + 1))
    starts, held = [0], 0.0
    for number, count in enumerate(expected.tolist()):
        if held >= enough:
            starts.append(number)
            held = 0.0
        held += count
    return starts[:-1] if held < _MIN_EXPECTED and len(starts) > 1 else starts
