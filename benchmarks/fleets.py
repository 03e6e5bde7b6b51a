"""Simulated life tables of known truth, for studies that need no files."""

import numpy as np

from warranty.inputs.schema import DESCRIBING
from warranty.life.model import LifeModel
from warranty.life.table import Floats, LifeTable
from warranty.runner.analyse import analyse
from warranty.settings import Settings
from warranty.study.product import WHOLE, Component, Product
from warranty.study.rows import as_list


def watch_fleet(
    truth: LifeModel,
    cohorts: int,
    units: int,
    warranty: float,
    rng: np.random.Generator,
    ahead: int = 0,
) -> tuple[LifeTable, Floats]:
    """Return the life table of equal cohorts, one a period, and their claims in periods to come.

    Ages follow the midpoint convention: a cohort is half a period old when its period ends.
    """
    edges = np.minimum(np.append(0, np.arange(cohorts + ahead) + 0.5), warranty)
    chances = -np.diff(truth.reliability(edges))
    failures = rng.multinomial(units, [*chances, max(1 - chances.sum(), 0)], cohorts)[:, :-1]
    # Cohort m has seen the intervals 0 to m.
    seen = np.tril(failures)
    table = LifeTable(edges[:-1], edges[1:], seen.sum(axis=0).astype(float))
    table += LifeTable.running(edges[1 : cohorts + 1], (units - seen.sum(axis=1)).astype(float))
    coming = [np.trace(failures, offset) for offset in range(1, ahead + 1)]
    return table.merged(), np.array(coming, dtype=float)


def analysed(tables, warranty, results, name="fleet", **settings):
    """Return the mart rows of a product whose components have these life tables."""
    settings = Settings.model_validate({"analysis": {"warranty": warranty}, **settings})
    components = [
        Component(name, None, 1, True, settings.for_component(name), warranty, True, {WHOLE: table})
        for name, table in ((f"{number:04}", table) for number, table in enumerate(tables))
    ]
    product = Product(name, settings, components, {each: [] for each in DESCRIBING}, 0.0, None)
    return {
        mart: {column: np.array(as_list(values)) for column, values in columns.items()}
        for mart, columns in analyse([product], results)[0].items()
    }
