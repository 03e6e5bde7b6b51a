"""Failures from before the records began, which nobody saw."""

from collections.abc import Callable

from warranty.life.fit import fit
from warranty.life.model import AtOnce, LifeModel
from warranty.life.table import LifeTable

# With fewer failures than this, a shape would say more about chance than about the unseen ages.
_MIN_FAILURES_FOR_SHAPE = 20
_MAX_ROUNDS = 30
_SETTLED = 1e-6


def life_before_records(table_under: Callable[[LifeModel], LifeTable]) -> LifeModel:
    """Return the life that says how many units had failed unseen.

    `table_under` gives the life table without the units that a life says had failed. Starting
    from none, that table is fitted and made again until its units settle.
    """
    life: LifeModel = AtOnce()
    table = table_under(life)
    for _ in range(_MAX_ROUNDS):
        is_enough = table.failures >= _MIN_FAILURES_FOR_SHAPE
        fitted = (fit(table) if is_enough else None) or fit(table, "exponential")
        if fitted is None:
            break
        life, before = fitted.curve(), table.units
        table = table_under(life)
        if abs(table.units - before) < _SETTLED * before:
            break
    return life
