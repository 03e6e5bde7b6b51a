"""The statistics' marts without a whole run: no audit, history, report or BI files."""

from dataclasses import replace
from functools import cache

from tests.projects import DATA, Results
from warranty.derive import derived
from warranty.runner.analyse import analyse
from warranty.runner.questions import staged
from warranty.settings import Settings, load_project
from warranty.study.rows import joined
from warranty.warehouse.connection import connect, fetch_rows, run_sql
from warranty.warehouse.marts import append, create_marts


class Statistics(Results):
    """The rows that these products' statistics give, to query as a run's results are."""

    def __init__(self, products):
        found = analyse(products)
        self._connection = connect()
        create_marts(self._connection)
        run_sql(self._connection, "meta/hazard_curves")
        for table in {table for tables in found for table in tables}:
            append(self._connection, table, joined(found, table))

    def rows(self, query, *parameters):
        return fetch_rows(self._connection, query, parameters)


def products_of(folder):
    project = load_project(folder)
    with staged(project) as connection:
        return derived(connection, project.settings)


def statistics(folder):
    return Statistics(products_of(folder))


@cache
def _example(name):
    return products_of(DATA / name)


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
