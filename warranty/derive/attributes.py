"""Number the values of the user's attributes, and count units and failures by them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from warranty.cohorts.marts.drivers import count_driver_tests
from warranty.study.attributes import (
    MAX_VALUES,
    NO_VALUE,
    Attribute,
    Attributed,
    AttributedFailures,
    AttributedUnits,
    Watches,
)
from warranty.study.product import Arrays, Product
from warranty.warehouse.connection import Connection, create_table, literal, run_sql, sql_text

_WATCHES = """
    select distinct built, start, age, cover from core.watches where product = {product}
    order by all"""
_UNITS = """
    select watch, columns('^code_'), sum(units)::float as units
    from core.attributed_units as units
    join core.watches using (production_row)
    where units.product = {product}
    group by all"""
_FAILURES = """
    select component, columns('^(built|start|failed|age|failures|code_.*)$')
    from core.attributed_failures
    join (
        select component_id, (row_number() over (order by component_id) - 1)::integer as component
        from core.components where product = {product}
    ) using (component_id)
    order by all"""


def code_attributes(connection: Connection, attributes: Sequence[str]) -> None:
    """Build the models in `core/attributes`. An attribute goes by its place in the setting."""
    if not attributes:
        return
    run_sql(connection, "core/attributes/values")
    numbers = range(1, len(attributes) + 1)
    models = {
        "units": {f"code_{n}": ("units", n) for n in numbers},
        "claims": {f"own_{n}": ("claims", n) for n in numbers}
        | {f"unit_{n}": ("units", n) for n in numbers},
    }
    for model, columns in models.items():
        statement = sql_text(f"core/attributes/{model}").format(
            codes=", ".join(f"of_{column}.code as {column}" for column in columns),
            joins="\n".join(_code_join(f"of_{name}", *source) for name, source in columns.items()),
        )
        connection.execute(statement).fetchall()


def _code_join(alias: str, table: str, number: int) -> str:
    codes = f"select written, code from core.attribute_values where number = {number}"
    return f"left join ({codes}) as {alias} on {alias}.written = {table}.attributes[{number}]"


def with_attributes(
    connection: Connection, products: list[Product], names: Sequence[str]
) -> list[Product]:
    """Return the products, each with its units and first failures counted by the attributes."""
    in_the_field = [each for each in products if each.field]
    if not names or not in_the_field:
        return products
    values = _count_by_attributes(connection, in_the_field, len(names))
    per_repair = dict(connection.execute(sql_text("core/attributes/repairs")).fetchall())
    found = {
        each.name: _attributed(connection, each.name, names, values, per_repair.get(each.name, 1))
        for each in in_the_field
    }
    tests = sum(map(count_driver_tests, found.values()))
    return [
        replace(each, attributed=replace(found[each.name], project_tests=tests))
        if each.field
        else each
        for each in products
    ]


def _count_by_attributes(
    connection: Connection, products: list[Product], attributes: int
) -> dict[int, list[str]]:
    """Build the models that the statistics are handed. Return each attribute's values, by code."""
    clocks = {each.name: each.field.clock for each in products if each.field}
    quarters = [(name, clock.length(clock.period_kind) / 4) for name, clock in clocks.items()]
    create_table(
        connection, "age_quarters", {"product": "product_name", "quarter": "double"}, quarters
    )
    run_sql(connection, "core/attributes/watches")
    listed = connection.execute("""
        select number, list(value order by code), any_value(is_of_units)
        from (select distinct number, code, value, is_of_units from core.attribute_values)
        group by number""").fetchall()
    of_units = {number for number, _, is_of_units in listed if is_of_units}
    # A value that only the units with claims were given would make any of them look bad.
    codes = [
        f"if(has_unit, unit_{n}, own_{n}) as code_{n}" if n in of_units else f"own_{n} as code_{n}"
        for n in range(1, attributes + 1)
    ]
    statement = sql_text("core/attributes/failures").format(codes=", ".join(codes))
    connection.execute(statement).fetchall()
    return {number: values for number, values, _ in listed}


def _attributed(
    connection: Connection,
    product: str,
    names: Sequence[str],
    values: dict[int, list[str]],
    failures_per_repair: float,
) -> Attributed:
    def fetch(query: str) -> Arrays:
        found = connection.execute(query.format(product=f"{literal(product)}::product_name"))
        return {name: np.ma.filled(column, 0) for name, column in found.fetchnumpy().items()}

    watches, units, failures = map(fetch, (_WATCHES, _UNITS, _FAILURES))
    attributes, unit_codes, failure_codes = [], [], []
    for number, name in enumerate(names, start=1):
        of_units, of_failures = units.pop(f"code_{number}"), failures.pop(f"code_{number}")
        used = np.flatnonzero(np.bincount(of_units if of_units.any() else of_failures)[1:]) + 1
        texts = [values[number][code - 1] for code in used]
        # Codes count only this product's values. Too many are listed, but not given to any row.
        own_code = np.full(len(values.get(number, ())) + 1, NO_VALUE, np.int16)
        if len(used) <= MAX_VALUES:
            own_code[used] = np.arange(len(used))
        attributes.append(Attribute(name, texts, is_of_units=bool(of_units.any())))
        unit_codes.append(own_code[of_units])
        failure_codes.append(own_code[of_failures])
    return Attributed(
        attributes,
        Watches(**watches),
        AttributedUnits(**units, codes=np.array(unit_codes)),
        AttributedFailures(**failures, codes=np.array(failure_codes)),
        failures_per_repair,
    )
