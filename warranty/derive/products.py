"""Hand each product's life tables and counts from `core` to the statistics."""

from collections import defaultdict
from dataclasses import fields, replace
from typing import Any

import numpy as np

from warranty.clock import Clock
from warranty.cohorts.marts.alerts import count_tests
from warranty.exposure.fleet import Fleet
from warranty.forecast.cost import ClaimTotals
from warranty.inputs.schema import DESCRIBING
from warranty.life.table import Floats, LifeTable
from warranty.settings import Settings
from warranty.study.product import WHOLE, Component, Counts, Field, Group, Product
from warranty.warehouse.connection import Connection, fetch_rows


def load_products(connection: Connection, settings: Settings, clock: Clock) -> list[Product]:
    components = _components(connection, settings)
    units = _fields(connection, settings, clock)
    described = {
        name: fetch_rows(connection, f"from named_{name} order by source_file, source_row")
        for name in DESCRIBING
    }
    products = [
        Product(
            name=name,
            settings=settings.for_product(name),
            components=components[name],
            inputs={
                key: [r for r in rows if r["product"] in (name, None)]
                for key, rows in described.items()
            },
            grace=grace,
            field=units.get(name),
        )
        for name, grace in connection.execute(
            "select product, grace from core.products order by all"
        ).fetchall()
    ]
    tests = sum(map(count_tests, products))
    return [replace(product, alert_tests=tests) for product in products]


def _split(connection: Connection, source: str, keys: str, columns: str) -> dict[Any, Counts]:
    """Fetch columns of numbers in order, and cut them into one piece for each key."""
    sizes = connection.execute(
        f"select {keys}, count(*) from {source} group by all order by all"
    ).fetchall()
    arrays = connection.execute(
        f"select {columns} from {source} order by {keys}, {columns}"
    ).fetchnumpy()
    pieces, start = {}, 0
    for *key, size in sizes:
        pieces[tuple(key) if len(key) > 1 else key[0]] = {
            name: values[start : start + size] for name, values in arrays.items()
        }
        start += size
    return pieces


def _group(settings: Settings, number: int, value: str) -> Group:
    return (settings.analysis.compare[number - 1], value) if number else WHOLE


def _components(connection: Connection, settings: Settings) -> dict[str, list[Component]]:
    tables: dict[tuple[int, bool], dict[Group, LifeTable]] = defaultdict(dict)
    pieces = _split(
        connection,
        "(select * replace (coalesce(age_to, 'infinity') as age_to) from core.life_table"
        " where value is not null)",
        "component_id, sale_is_unknown, slice, value",
        "age_from, age_to, count",
    )
    for (number, is_undated, *group), columns in pieces.items():
        tables[number, is_undated][_group(settings, *group)] = LifeTable(**columns).merged()
    cells = _split(connection, "core.cell_failures", "component_id", "built, start, age, failures")
    usage = _split(connection, "core.usage_failures", "component_id", "class, failures")
    components = defaultdict(list)
    query = (
        "from core.components left join core.claim_totals using (product, component) order by"
        " component_id"
    )
    for row in fetch_rows(connection, query):
        number = row["component_id"]
        components[row["product"]].append(
            Component(
                name=row["component"],
                subsystem=row["subsystem"],
                quantity=row["quantity"],
                in_system=row["in_system"],
                settings=settings.for_component(row["component"]),
                limit=row["cover"] or np.inf,
                from_claims=row["from_claims"],
                tables=tables[number, False],
                undated=tables[number, True],
                totals=ClaimTotals(*(row[field.name] or 0.0 for field in fields(ClaimTotals))),
                cell_failures=cells.get(number),
                usage_failures=usage.get(number),
            )
        )
    return components


def _fields(connection: Connection, settings: Settings, clock: Clock) -> dict[str, Field]:
    fleets: dict[str, dict[Group, Fleet]] = defaultdict(lambda: {WHOLE: Fleet.empty()})
    for (product, *group), columns in _split(
        connection, "core.sliced_watch", "product, slice, value", "age, units"
    ).items():
        fleets[product][_group(settings, *group)] = Fleet(**columns).merged()
    waits: dict[str, dict[str, Floats]] = defaultdict(dict)
    for (product, kind), columns in _split(
        connection, "core.waits", "product, kind", "steps, count"
    ).items():
        waits[product][kind] = np.bincount(
            np.maximum(columns["steps"], 0), columns["count"]
        ).astype(float)
    cells = _split(connection, "core.cell_units", "product", "built, start, units")
    rates = _split(
        connection, "core.usage_rates", "product", "age, claims, log_rates, squared_log_rates"
    )
    together: dict[str, dict[tuple[str, str], int]] = defaultdict(dict)
    for product, one, other, count in connection.execute("from core.joint_failures").fetchall():
        together[product][one, other] = count
    no_cells = dict.fromkeys(("built", "start", "units"), np.empty(0, dtype=int))
    return {
        name: Field(
            clock,
            fleets[name],
            lag,
            delay,
            has_report_dates,
            waits[name],
            cells.get(name, no_cells),
            rates.get(name),
            together[name],
        )
        for name, lag, delay, has_report_dates in connection.execute(
            """select product, lag_source, delay_source, reported_claims >= getvariable('min_waits')
            from core.products where units is not null"""
        ).fetchall()
    }
