"""Refit at earlier as-of dates with what was known then, and score the forecasts."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from warranty.derive import derived
from warranty.derive.earlier import known_on, load_arrivals
from warranty.errors import RefusedInput
from warranty.forecast.arrivals import Arrivals
from warranty.runner.questions import staged
from warranty.settings import Project
from warranty.study.product import Product
from warranty.study.rows import Tables, as_list

Row = dict[str, Any]
# Runs `add_backtest` on products, here or on a cluster.
Analyse = Callable[[Sequence[Product]], list[Tables]]
BASELINES = ("naive", "chain_ladder", "run_rate")
# The history is tried from the day by which this many first failures were known.
_ENOUGH_FAILURES = 10


def backtest(project: Project, origins: int, analyse: Analyse) -> list[Row]:
    """Return a row for each origin, product, component (None: all) and step ahead."""
    settings = project.settings
    with staged(project) as connection:
        today = {each.name: each for each in derived(connection, settings) if each.field}
        if not today:
            raise RefusedInput(
                "A backtest needs dated claims: production and claims, or a Nevada chart."
            )
        arrivals = load_arrivals(connection)
        earlier = [
            product
            for day in _origins(next(iter(today.values())), arrivals, origins)
            for product in known_on(connection, settings, day)
            if any(each.totals.failures for each in product.components)
        ]
    return [
        row
        for then, tables in zip(earlier, analyse(earlier), strict=True)
        for row in _beside_what_came(then, today[then.name], tables, arrivals)
    ]


def _origins(
    product: Product, arrivals: dict[tuple[str, str | None], Arrivals], origins: int
) -> list[int]:
    """Spread the earlier as-of days evenly over the history of the claims."""
    assert product.field
    clock = product.field.clock
    totals = [each for (_, component), each in arrivals.items() if component is None]
    known = np.concatenate([[clock.as_of], *(each.known for each in totals)])
    failures = np.concatenate([[0], *(each.failures for each in totals)])
    order = np.argsort(known, kind="stable")
    enough = min(_ENOUGH_FAILURES, failures.sum() / 2)
    first = known[order][np.searchsorted(failures[order].cumsum(), enough)]
    # An as-of day inside a period of the claims' dates would see the rest of that period.
    step = max(product.settings.forecast.step, clock.length(clock.failure_kind))
    ends = clock.days_back(step, first)[1:-1]
    if not ends:
        raise RefusedInput("A backtest needs claims over at least two forecast steps.")
    middles = (np.arange(origins) + 0.5) / origins
    return sorted({ends[int(middle * len(ends))] - 1 for middle in middles})


def _beside_what_came(
    then: Product, now: Product, tables: Tables, arrivals: dict[tuple[str, str | None], Arrivals]
) -> Iterator[Row]:
    assert then.field and now.field
    clock, end = then.field.clock, now.field.clock.end_day
    times = np.array([time for time in then.step_ends if clock.day_after(time) <= end])
    if not len(times):
        return
    nothing = Arrivals(*np.zeros((3, 0), dtype=int))
    came, ladder = {}, {}
    for component in (None, *(each.name for each in then.components)):
        own = arrivals.get((then.name, component), nothing)
        came[component], ladder[component] = (
            own.after(clock, times),
            own.by_chain_ladder(clock, times),
        )
    columns = tables.get("backtest", {})
    for values in zip(*map(as_list, columns.values()), strict=True):
        row = dict(zip(columns, values, strict=True))
        component, step, recent = row["component"], row["periods_ahead"] - 1, row.pop("run_rate")
        if step < len(times):
            yield {
                "as_of": clock.as_setting(clock.as_of),
                **row,
                "actual": int(came[component][step]),
                "chain_ladder": float(ladder[component][step]),
                "run_rate": recent,
            }


def score(rows: list[Row]) -> Row:
    """Return the forecasts' total absolute error over the claims that came, and their coverage."""

    def column(name: str) -> Any:
        return np.array([row[name] for row in rows], dtype=float)

    actual = column("actual")
    total = actual.sum() or np.nan
    return {
        "forecasts": len(rows),
        "error": np.abs(column("expected") - actual).sum() / total,
        **{f"{name}_error": np.abs(column(name) - actual).sum() / total for name in BASELINES},
        "bias": column("expected").sum() / total - 1,
        "coverage": np.mean((column("lower") <= actual) & (actual <= column("upper"))),
    }
