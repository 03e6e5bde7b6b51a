"""Imports run one way, and the statistics stay pure."""

import ast
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "warranty"
STATISTICS = ["life", "modes", "exposure", "forecast", "systems", "evidence", "analysis"]
# Each may import only what stands before it.
LAYERS = [
    *("errors", "notices", "words", "clock", "settings"),
    *STATISTICS,
    *("simulation", "warehouse", "inputs", "derive", "report"),
    *("workers", "batches", "stages", "questions", "backtest", "starter", "cli", "__main__"),
]


def imports():
    for path in SOURCE.rglob("*.py"):
        layer = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((layer, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((layer, [*node.module.split("."), alias.name]) for alias in node.names)


def test_imports_run_one_way():
    upward = {
        (layer, name[1])
        for layer, name in imports()
        if name[0] == "warranty"
        and name[1] != "__version__"
        and LAYERS.index(name[1]) > LAYERS.index(layer)
    }
    assert upward == set()


def test_only_the_command_reaches_for_prefect():
    assert {layer for layer, name in imports() if name[0] == "prefect"} == set()
    assert {layer for layer, name in imports() if name[0] == "warranty_pipelines"} == {"cli"}


def test_the_statistics_touch_no_database_and_no_file():
    assert {name[0] for layer, name in imports() if layer in STATISTICS} & {
        "duckdb",
        "polars",
        "pathlib",
        "os",
    } == set()
