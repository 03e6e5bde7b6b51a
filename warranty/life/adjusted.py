"""Each compared column's effect on life, allowing for the others: a Weibull regression."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from warranty.life.table import LifeTable


@dataclass(frozen=True)
class GroupEffect:
    compared: str
    value: str
    reference: str  # The column's first value, which the others are held against.
    ratio: float  # Of the hazards.
    lower: float
    upper: float
    p_value: float


def adjusted_effects(
    columns: Sequence[str], tables: Mapping[tuple[str, ...], LifeTable], confidence: float
) -> list[GroupEffect] | None:
    """Return the effects, from a table for each combination of the columns' values.

    There are none if the columns cannot be told apart, or a value has no failure.
    """
    values = [sorted({key[n] for key in tables}) for n in range(len(columns))]
    terms = [(n, value) for n, own in enumerate(values) for value in own[1:]]
    has_value = np.array([[key[n] == value for n, value in terms] for key in tables], float)
    failing = has_value[[table.failures > 0 for table in tables.values()]]
    if np.linalg.matrix_rank(np.column_stack([failing, np.ones(len(failing))])) <= len(terms):
        return None
    if (fitted := _log_hazard_ratios(has_value, list(tables.values()))) is None:
        return None
    margin = ndtri((1 + confidence) / 2)
    return [
        GroupEffect(
            columns[n],
            value,
            values[n][0],
            ratio=float(np.exp(log)),
            lower=float(np.exp(log - margin * error)),
            upper=float(np.exp(log + margin * error)),
            p_value=float(2 * ndtr(-abs(log) / error)),
        )
        for (n, value), log, error in zip(terms, *fitted, strict=True)
    ]


def _log_hazard_ratios(
    has_value: np.ndarray, tables: list[LifeTable]
) -> tuple[np.ndarray, np.ndarray] | None:
    """Return each term's log ratio and its standard error, or None if the fit fails."""
    # Importing lifelines takes longer than a small project's whole run.
    import pandas as pd
    from lifelines import WeibullAFTFitter
    from lifelines.exceptions import ConvergenceError

    terms = [f"term_{n:03}" for n in range(has_value.shape[1])]
    oldest = max(table.oldest_age for table in tables)
    rows = pd.concat(
        pd.DataFrame(
            {
                # Ages near 1 suit its optimiser, and it takes no age of 0.
                "lower": np.maximum(table.age_from / oldest, 1e-9),
                "upper": np.maximum(table.age_to / oldest, 1e-9),
                "entry": table.entry / oldest,
                "count": table.count,
                **dict(zip(terms, flags, strict=True)),
            }
        )
        for table, flags in zip(tables, has_value, strict=True)
    ).reset_index(drop=True)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Its advice is for the programmer; faults are checked.
            fitter = WeibullAFTFitter().fit_interval_censoring(
                rows, "lower", "upper", entry_col="entry", weights_col="count"
            )
    except (ConvergenceError, ValueError):
        return None

    # A term multiplies the scale by exp(b), and so the hazard by exp(-shape * b).
    log_shape = ("rho_", "Intercept")
    shape = np.exp(fitter.params_[log_shape])
    logs, errors = [], []
    for term in terms:
        both = [("lambda_", term), log_shape]
        logs.append(-shape * fitter.params_[both[0]])
        gradient = np.array([-shape, logs[-1]])
        errors.append(gradient @ fitter.variance_matrix_.loc[both, both].to_numpy() @ gradient)
    if not all(variance > 0 for variance in errors):
        return None
    return np.array(logs), np.sqrt(errors)
