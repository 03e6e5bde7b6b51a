"""Write small projects, run them, and read their results."""

from pathlib import Path
from textwrap import dedent

import warranty
from warranty.warehouse.connection import connect, fetch_rows

DATA = Path(__file__).parent.parent / "data"


def write_project(folder, settings="", **inputs):
    """Write each input as NAME.csv, and a warranty.toml of the settings that names them."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in inputs.items():
        (folder / f"{name}.csv").write_text(dedent(text).strip() + "\n", encoding="utf-8")
    listed = "".join(f'{name} = "{name}.csv"\n' for name in inputs)
    (folder / "warranty.toml").write_text(f"{dedent(settings)}\n[inputs]\n{listed}", "utf-8")
    return folder


def analyse(project, out=None, as_of=None):
    warranty.run(project, out, as_of)
    return Results(out or project / "out")


class Results:
    def __init__(self, out):
        self.out = out

    def rows(self, query, *parameters):
        with connect(self.out / "warranty.duckdb", read_only=True) as connection:
            return fetch_rows(connection, query, parameters)

    def row(self, query, *parameters):
        (row,) = self.rows(query, *parameters)
        return row

    def tuples(self, query, *parameters):
        return [tuple(row.values()) for row in self.rows(query, *parameters)]

    def value(self, query, *parameters):
        (value,) = self.row(query, *parameters).values()
        return value

    def notices(self, topic):
        return [m for (m,) in self.tuples("select message from marts.notices where topic = ?", topic)]
