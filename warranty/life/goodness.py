"""Goodness of fit under censoring: failures against those expected of the units at risk."""

from dataclasses import dataclass, replace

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
_NEARLY_NORMAL = 10  # A Poisson count is, from this mean on.
_NUDGE = 1.0001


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
    # On the scale of hazard a life is a unit exponential. This is its mean, given that it ends
    # within the rise: half of a small one.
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
    fine = _classes(table, fit)
    distance, ks_p_value = _kolmogorov_smirnov(fine, rng or generator())
    starts = _class_starts(fine.expected)
    observed = np.add.reduceat(fine.observed, starts)
    expected = np.add.reduceat(fine.expected, starts)
    response = np.add.reduceat(fine.response, starts)
    freedom = max(len(starts) - response.shape[1], 0)
    residuals = _unexplained(expected, response) @ ((observed - expected) / np.sqrt(expected))
    chi_square = residuals @ residuals if freedom else np.nan
    return Goodness(
        chi_square=float(chi_square),
        degrees_of_freedom=freedom,
        chi_square_p_value=float(chdtrc(freedom, chi_square)),
        ks_distance=distance,
        ks_p_value=ks_p_value,
        age_to=fine.age_to[np.array([*starts[1:], len(fine.age_to)]) - 1],
        observed=observed,
        expected=expected,
    )


@dataclass(frozen=True)
class _Classes:
    """Fine classes of age, in each of which the fit expects some failures."""

    age_to: Floats
    hazard: Floats  # The fit's cumulative hazard at the end,
    rise: Floats  # and its rise over the class.
    observed: Floats
    expected: Floats
    response: Floats  # (classes, parameters): how the expected failures move with each.


def _classes(table: LifeTable, fit: Fit) -> _Classes:
    model = fit.curve()
    edges = _edges(table, model)
    hazard = model.cumulative_hazard(edges)
    observed, expected = _observed_and_expected(table, model, hazard)
    kept = expected > 1e-12
    rise = np.diff(hazard)[kept]
    nudged = [replace(model, scale=fit.scale * _NUDGE), replace(model, shape=fit.shape * _NUDGE)]
    nudged_rises = np.column_stack(
        [np.diff(other.cumulative_hazard(edges))[kept] for other in nudged[: fit.parameter_count]]
    )
    response = (nudged_rises / rise[:, None] - 1) * expected[kept, None]
    return _Classes(
        edges[1:][kept], hazard[1:][kept], rise, observed[kept], expected[kept], response
    )


def _kolmogorov_smirnov(classes: _Classes, rng: np.random.Generator) -> tuple[float, float]:
    """Return the widest gap in reliability between the data and the fit, and its p-value."""
    # One matrix takes Pearson residuals to the gaps in reliability that they leave.
    deviation = np.sqrt(classes.expected)
    steps = _unexplained(classes.expected, classes.response) * (classes.rise / deviation)
    to_gaps = steps.cumsum(axis=1).T * np.exp(-classes.hazard)[:, None]
    distance = np.abs(to_gaps @ ((classes.observed - classes.expected) / deviation)).max()
    simulated = np.abs(to_gaps @ _simulated_residuals(classes.expected, rng)).max(axis=0)
    as_wide = (simulated >= distance * (1 - 1e-12)).sum()
    return float(distance), float(1 + as_wide) / (1 + SIMULATIONS)


def _simulated_residuals(expected: Floats, rng: np.random.Generator) -> Floats:
    """Draw each class's Poisson residuals, as `(classes, simulations)`; large ones as normals."""
    residuals = generator("goodness").standard_normal((SIMULATIONS, len(expected)))
    is_small = expected < _NEARLY_NORMAL
    small = expected[is_small]
    counts = rng.poisson(small, (SIMULATIONS, len(small)))
    residuals[:, is_small] = (counts - small) / np.sqrt(small)
    return residuals.T


def _edges(table: LifeTable, model: LifeModel) -> Floats:
    """Return the table's own ages, or, for exact failures, the fit's percentiles."""
    if not (table.age_from == table.age_to).any():
        return table.distinct_ages
    # Edges at the exact failures themselves would depend on what is being tested.
    youngest, oldest = table.youngest_age, table.oldest_age
    # The fit is inverted on a grid that is densest where a falling hazard is steepest.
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
    explained, _ = np.linalg.qr(response / np.sqrt(expected)[:, None])
    return np.eye(len(expected)) - explained @ explained.T


def _class_starts(expected: Floats) -> list[int]:
    """Join fine classes into the chi-square's, which expect about equally many failures."""
    enough = max(_MIN_EXPECTED, expected.sum() / (_MAX_CLASSES + 1))
    starts, held = [0], 0.0
    for number, count in enumerate(expected.tolist()):
        if held >= enough:
            starts.append(number)
            held = 0.0
        held += count
    return starts[:-1] if held < _MIN_EXPECTED and len(starts) > 1 else starts
