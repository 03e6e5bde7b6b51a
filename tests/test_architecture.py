"""Imports run one way, the statistics stay pure, and only `marts` modules write rows."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "warranty"
SUBJECTS = ["life", "modes", "exposure", "systems", "evidence", "cohorts", "forecast"]
STATISTICS = [*SUBJECTS, "study"]
# Each may import only what stands before it, or in its own layer.
LAYERS = [
    ["display", "errors", "notices", "words"],
    ["clock"],
    ["settings"],
    STATISTICS,
    ["simulation"],
    ["warehouse"],
    ["inputs"],
    ["derive"],
    ["report"],
    ["runner"],
    ["cli"],
    ["__init__", "__main__"],
]
LAYER_OF = {package: number for number, layer in enumerate(LAYERS) for package in layer}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts): set(imported_by(path))
    for path in SOURCE.rglob("*.py")
}
OWN_IMPORTS = {
    module: {other for other in IMPORTS if f"warranty.{other}".removesuffix(".__init__") in names}
    - {"__init__", module}
    for module, names in IMPORTS.items()
}


def package(module):
    return module.split(".")[0]


def packages_that_import(library):
    return {package(module) for module, names in IMPORTS.items() if library in map(package, names)}


def test_imports_run_one_way():
    upward = {
        (module, other)
        for module, others in OWN_IMPORTS.items()
        for other in others
        if LAYER_OF[package(other)] > LAYER_OF[package(module)]
    }

    assert upward == set()


def test_no_modules_import_each_other():
    assert len(list(TopologicalSorter(OWN_IMPORTS).static_order())) == len(IMPORTS)


def test_only_the_command_reaches_for_prefect():
    assert packages_that_import("prefect") == set()
    assert packages_that_import("warranty_pipelines") == {"cli"}


def test_the_statistics_touch_no_database_and_no_file():
    for library in ("duckdb", "polars", "pathlib", "os"):
        assert packages_that_import(library) & set(STATISTICS) == set()


def test_only_marts_modules_write_rows():
    writers = {
        path.relative_to(SOURCE).as_posix()
        for subject in SUBJECTS
        for path in (SOURCE / subject).rglob("*.py")
        if re.search(r"rows\.(add|notice|add_notices)\(", path.read_text())
    }

    assert len(writers) > len(SUBJECTS)
    assert {path for path in writers if "marts" not in path} == set()
