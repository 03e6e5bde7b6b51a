"""Refit at earlier as-of dates with what was known then, and score the forecasts."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from warranty.clock import Clock
from warranty.errors import RefusedInput
from warranty.runner.questions import derived, staged
from warranty.settings import Project
from warranty.study.product import Product
from warranty.study.rows import Tables, as_list
from warranty.warehouse.connection import Connection, fetch_value, set_variables, sql_text

Row = dict[str, Any]
# Runs `add_backtest` on products, here or on a cluster.
Analyse = Callable[[Sequence[Product]], list[Tables]]


def backtest(project: Project, origins: int, analyse: Analyse) -> list[Row]:
    """Return a row for each origin, product, component (None: all) and step ahead."""
    settings = project.settings
    with staged(project) as connection:
        products = derived(connection, settings)
        clock = next((product.field.clock for product in products if product.field), None)
        if clock is None:
            raise RefusedInput(
                "A backtest needs dated claims: production and claims, or a Nevada chart."
            )
        first = fetch_value(connection, "select min(known_from) from core.claim_cells")
        steps = _steps_back(
            clock,
            clock.end_day if first is None else first,
            settings.forecast.step,
            settings.forecast.periods,
            origins,
        )
        end_of = {
            back: clock.day_after(-back * settings.forecast.step) - 1
            for back in range(max(steps) + 1)
        }
        actual = {
            (back, ahead): _actual_claims(connection, end_of[back], end_of[back - ahead])
            for back in steps
            for ahead in range(1, min(back, settings.forecast.periods) + 1)
        }
        cases = []
        for back in steps:
            then = settings.analysis.model_copy(update={"as_of": clock.as_setting(end_of[back])})
            # The project as a whole has passed already; an early part of it is not judged again.
            lenient = settings.quality.model_copy(update={"max_bad_claims": 1.0})
            known = derived(
                connection,
                settings.model_copy(
                    update={"analysis": then, "quality": lenient, "what_if": {}, "in_service": None}
                ),
            )
            cases += [(back, product) for product in known]
    rows = []
    for (back, _), tables in zip(cases, analyse([product for _, product in cases]), strict=True):
        columns = tables.get("backtest", {})
        for values in zip(*(as_list(column) for column in columns.values()), strict=True):
            row = {
                "as_of": clock.as_setting(end_of[back]),
                **dict(zip(columns, values, strict=True)),
            }
            if (happened := actual.get((back, row["periods_ahead"]))) is not None:
                rows.append(row | {"actual": happened.get((row["product"], row["component"]), 0)})
    return rows


def _steps_back(
    clock: Clock, first_claim: int, step: float, periods: int, origins: int
) -> list[int]:
    """Spread origins over the later half of the claims' span, no further back than needed."""
    span = (clock.end_day - first_claim) / clock.days_per_unit / step
    furthest = min(int(span / 2), periods + origins - 1)
    if furthest < 1:
        raise RefusedInput("A backtest needs claims over at least two forecast steps.")
    return np.unique(
        np.linspace(furthest, max(furthest / origins, 1), origins).round().astype(int)
    )[::-1].tolist()


def _actual_claims(
    connection: Connection, cutoff: int, until: int
) -> dict[tuple[str, str | None], int]:
    set_variables(connection, cutoff=cutoff, until=until)
    counted = connection.execute(sql_text("core/queries/actual_claims")).fetchall()
    return {(product, component): round(count) for product, component, count in counted}


def score(rows: list[Row]) -> Row:
    """Return the forecasts' total absolute error over the claims that came, and their coverage."""
    actual, expected, naive, lower, upper = (
        np.array([row[key] for row in rows], dtype=float)
        for key in ("actual", "expected", "naive", "lower", "upper")
    )
    total = actual.sum() or np.nan
    return {
        "forecasts": len(rows),
        "error": np.abs(expected - actual).sum() / total,
        "bias": expected.sum() / total - 1,
        "naive_error": np.abs(naive - actual).sum() / total,
        "coverage": np.mean((lower <= actual) & (actual <= upper)),
    }
