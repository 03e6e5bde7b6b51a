"""Read one file, or stage one project, and stop there: most tests of inputs need no fit."""

import json
import tomllib
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

import openpyxl

from warranty.inputs.parse import parse_file
from warranty.inputs.raw import create_raw_tables
from warranty.inputs.recipe import Recipe
from warranty.runner.questions import staged
from warranty.settings import Settings, load_project
from warranty.warehouse.connection import connect, fetch_rows, run_sql

# Dates as text: the first day, and for a longer period its days too, as in "2024-02-01+29".
PERIOD = """
    create or replace temp macro period(first, after) as
        (date '1970-01-01' + first)::varchar || if(after - first > 1, '+' || (after - first), '')"""


@dataclass
class Parsed:
    rows: list
    doubts: list
    notes: list

    def __getitem__(self, column):
        return [row[column] for row in self.rows]

    @property
    def topics(self):
        return [doubt["topic"] for doubt in self.doubts]


@cache
def _connection():
    connection = connect()
    run_sql(connection, "staging/cells", "staging/files")
    connection.execute(PERIOD)
    return connection


def parse(folder, content, settings="", name="claims"):
    """Return a file's raw rows, and what was said of it. Spaces around its lines do not count."""
    if isinstance(content, str):
        content = "".join(f"{line.strip()}\n" for line in content.strip().splitlines()).encode()
    (folder / "export").write_bytes(content)
    recipe, connection = Recipe.of(name, Settings(**tomllib.loads(settings))), _connection()
    create_raw_tables(connection, [recipe.input])
    connection.execute(f"delete from raw.{name}")
    _, reading = parse_file(connection, folder / "export", "export", recipe, 1, folder)
    dates = [column.name for column in recipe.input.columns if column.kind == "date"]
    periods = "".join(f", period({date}_from, {date}_to) as {date}" for date in dates)
    order = ", ".join(["source_row", *dates])
    rows = fetch_rows(connection, f"select *{periods} from raw.{name} order by {order}")
    return Parsed(rows, json.loads(reading)["doubts"], json.loads(reading)["notes"])


def doubted(folder, content, topic, settings="", name="claims"):
    """Check that a file raises one doubt; return it as read with the setting that this proposes."""
    (doubt,) = parse(folder, content, settings, name).doubts
    assert doubt["topic"] == topic
    settled = parse(folder, content, f"{doubt['setting']}\n{settings}", name)
    assert settled.doubts == []
    return settled


class Staged:
    def __init__(self, connection):
        self._connection = connection

    def tuples(self, query):
        return self._connection.execute(query).fetchall()

    def column(self, query):
        return [value for (value,) in self.tuples(query)]

    @property
    def warnings(self):
        return dict(self.tuples("select topic, message from marts.notices where level = 'warning'"))

    @property
    def totals(self):
        """Return the units, the failures and their cost."""
        return self.tuples("""
            select (select sum(units) from staging.production), sum(count), sum(cost)
            from staging.claims where problem is null""")[0]


@contextmanager
def stage(folder, tables=None):
    with staged(load_project(folder, tables=tables)) as connection:
        connection.execute(PERIOD)
        yield Staged(connection)


def sheet(folder, rows, merged=(), formats=None):
    """Return the bytes of a workbook of one sheet."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(folder / "book.xlsx")
    return (folder / "book.xlsx").read_bytes()
