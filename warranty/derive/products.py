"""Hand each product's cells and other counts from `core` to the statistics."""

import json
from collections import defaultdict
from dataclasses import fields, replace
from itertools import pairwise
from typing import Any

import numpy as np

from warranty.clock import Clock
from warranty.cohorts.marts.alerts import count_tests
from warranty.derive.attributes import with_attributes
from warranty.derive.clocks import MIN_WAITS
from warranty.derive.predecessors import with_predecessors
from warranty.forecast.cost import ClaimTotals
from warranty.inputs.schema import DESCRIBING
from warranty.life.table import Floats, LifeTable
from warranty.settings import Settings
from warranty.study.cells import ClaimCells, UnitCells
from warranty.study.product import WHOLE, Arrays, Component, Field, Group, Product
from warranty.warehouse.connection import Connection, fetch_rows, sql_text


def load_products(
    connection: Connection, settings: Settings, clocks: dict[str, Clock]
) -> list[Product]:
    components = _components(connection, settings)
    in_the_field = _fields(connection, clocks)
    described = {
        name: fetch_rows(connection, f"from named_{name} order by source_file, source_row")
        for name in DESCRIBING
    }
    products = []
    query = "select product, warranty, grace from core.products order by all"
    for name, warranty, grace in connection.execute(query).fetchall():
        own = settings.for_product(name)
        analysis = own.analysis.model_copy(update={"warranty": warranty})
        products.append(
            Product(
                name=name,
                settings=own.model_copy(update={"analysis": analysis}),
                components=components[name],
                inputs={
                    key: [row for row in rows if row["product"] in (name, None)]
                    for key, rows in described.items()
                },
                grace=grace,
                field=in_the_field.get(name),
            )
        )
    products = with_attributes(connection, products, settings.analysis.attributes)
    tests = sum(map(count_tests, products))
    return with_predecessors([replace(product, alert_tests=tests) for product in products])


def pieces(connection: Connection, query: str, *keys: str) -> dict[Any, Arrays]:
    """Fetch the columns of a query that is ordered by its keys, cut into a piece for each key."""
    columns = connection.execute(query).fetchnumpy()
    labels = [np.asarray(columns.pop(key)) for key in keys]
    if not len(labels[0]):
        return {}
    changes = np.flatnonzero(np.any([label[1:] != label[:-1] for label in labels], axis=0)) + 1
    by_key = {}
    for first, end in pairwise([0, *changes, len(labels[0])]):
        key = tuple(label[first] for label in labels)
        piece = {name: np.asarray(values[first:end]) for name, values in columns.items()}
        by_key[key if len(keys) > 1 else key[0]] = piece
    return by_key


def _components(connection: Connection, settings: Settings) -> dict[str, list[Component]]:
    tables: dict[int, dict[Group, LifeTable]] = defaultdict(dict)
    lives = pieces(
        connection, sql_text("core/queries/ready_lives"), "component_id", "slice", "value"
    )
    for (number, column, value), rows in lives.items():
        group = (settings.analysis.compare[column - 1], value) if column else WHOLE
        tables[number][group] = LifeTable(**rows).merged()
    crossed: dict[int, dict[tuple[str, ...], LifeTable]] = defaultdict(dict)
    if len(settings.analysis.compare) > 1:
        query = sql_text("core/queries/crossed_lives")
        for (number, key), rows in pieces(connection, query, "component_id", "combination").items():
            crossed[number][tuple(json.loads(key))] = LifeTable(**rows).merged()
    cells = pieces(connection, sql_text("core/queries/claim_cells"), "component_id")
    usage = pieces(connection, "from core.usage_failures order by all", "component_id")

    components = defaultdict(list)
    query = """from core.components left join core.claim_totals using (product, component)
        order by component_id"""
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
                tables=tables[number],
                crossed_tables=crossed[number],
                cells=ClaimCells(**cells[number]) if number in cells else ClaimCells.empty(),
                totals=ClaimTotals(*(row[field.name] or 0.0 for field in fields(ClaimTotals))),
                usage_failures=usage.get(number),
            )
        )
    return components


def _fields(connection: Connection, clocks: dict[str, Clock]) -> dict[str, Field]:
    cells = pieces(connection, sql_text("core/queries/unit_cells"), "product")
    rates = pieces(connection, "from core.usage_rates order by all", "product")
    groups = dict(connection.execute("select group_id, groups from core.groups").fetchall())

    waits: dict[str, dict[str, Floats]] = defaultdict(dict)
    counts = pieces(connection, "from core.waits order by all", "product", "kind")
    for (product, kind), columns in counts.items():
        waits[product][kind] = np.bincount(np.maximum(columns["steps"], 0), columns["count"])

    together: dict[str, dict[tuple[str, str], int]] = defaultdict(dict)
    for product, one, other, count in connection.execute("from core.joint_failures").fetchall():
        together[product][one, other] = count

    query = """select product, cells_count_from_sale, lag_source, delay_source, reported_claims
        from core.products where units is not null"""
    return {
        (name := row["product"]): Field(
            clock=clocks[name],
            cells=UnitCells(**cells[name]),
            counts_from_sale=row["cells_count_from_sale"],
            lag_source=row["lag_source"],
            delay_source=row["delay_source"],
            has_report_dates=row["reported_claims"] >= MIN_WAITS,
            waits=waits[name],
            groups=groups,
            usage_rates=rates.get(name),
            together=together[name],
        )
        for row in fetch_rows(connection, query)
    }
