"""The statistics' marts without a whole run: no audit, history, report or BI files."""

from dataclasses import replace
from functools import cache

from benchmarks.simulated import products_in
from tests.projects import DATA, Results
from warranty.runner.analyse import analyse
from warranty.settings import Settings
from warranty.study.rows import joined
from warranty.warehouse.connection import connect, fetch_rows
from warranty.warehouse.marts import append, create_marts


class Statistics(Results):
    """The rows that these products' statistics give, to query as a run's results are."""

    def __init__(self, products):
        found = analyse(products)
        self._connection = connect()
        create_marts(self._connection)
        for table in {table for tables in found for table in tables if "." not in table}:
            append(self._connection, table, joined(found, table))

    def rows(self, query, *parameters):
        return fetch_rows(self._connection, query, parameters)


def statistics(folder):
    return Statistics(products_in(folder))


@cache
def _example(name):
    return products_in(DATA / name)


def example_with(name, **tables):
    """Analyse an example with other settings, of the kind that leave its cells as they are.

    Each table's keys are laid over the example's own.
    """
    (product,) = _example(name)
    given = product.settings.model_dump(exclude_unset=True)
    settings = Settings.model_validate(
        given | {key: given.get(key, {}) | table for key, table in tables.items()}
    )
    components = [
        replace(each, settings=settings.for_component(each.name)) for each in product.components
    ]
    return Statistics([replace(product, settings=settings, components=components)])
