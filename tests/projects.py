"""Write small projects, run them, and read their results."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import warranty
from warranty.derive import derived
from warranty.exposure.correction import with_life_tables
from warranty.runner.questions import staged
from warranty.settings import load_project
from warranty.simulation.project import Simulation, simulate
from warranty.warehouse.connection import connect, fetch_rows
from warranty.warehouse.marts import marts

COMMAND = (sys.executable, "-m", "warranty")
DATA = Path(__file__).parent.parent / "data"


def cases(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text())


def lives(failures, censored=()):
    return warranty.LifeTable.from_rows(
        [(t, t, 1) for t in failures] + [(t, None, 1) for t in censored]
    )


def as_csv(header, rows):
    return "\n".join(
        [header, *(",".join("" if cell is None else str(cell) for cell in row) for row in rows)]
    )


def command(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )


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


def life_tables(folder):
    """Return the first product's life tables by component, without fitting or publishing."""
    project = load_project(folder)
    with staged(project) as connection:
        product, _ = with_life_tables(derived(connection, project.settings)[0])
    return {component.name: component.table for component in product.components}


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
        return [
            m for (m,) in self.tuples("select message from marts.notices where topic = ?", topic)
        ]

    def marts(self):
        """Return every mart's rows, sorted, less what depends on earlier runs by design."""
        with connect(self.out / "warranty.duckdb", read_only=True) as connection:
            return {
                name: connection.execute(
                    f"select columns(lambda c: c != 'is_new') from marts.{name} order by all"
                ).fetchall()
                for name in marts()
            }


def copy_example(name, folder, edit=lambda text: text):
    shutil.copytree(DATA / name, folder, ignore=shutil.ignore_patterns("out"), dirs_exist_ok=True)
    settings = folder / "warranty.toml"
    settings.write_text(edit(settings.read_text()))
    return folder


def simulated(folder, settings="", **plan):
    simulate(folder, Simulation(**plan))
    with (folder / "warranty.toml").open("a") as file:
        file.write(dedent(settings))
    return folder


# A small project that many tests vary: two cohorts, watched to the end of April.
MONTHLY = """
[analysis]
as_of = 2024-04-30
warranty = 12
"""
PRODUCTION = "produced,units\n2024-01,100\n2024-02,200"
CLAIMS = """\
claim_id,component,produced,failed,cost
1,pump,2024-01,2024-01,10
2,pump,2024-01,2024-03,20
3,pump,2024-02,2024-04,30
4,fan,2024-02,2024-03,40
"""
