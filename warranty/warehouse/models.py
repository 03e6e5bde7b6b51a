"""Run a folder of SQL models. Each file builds one, and their numbers give the order."""

from importlib.resources import files

from warranty.warehouse.connection import Connection, run_sql


def run_models(connection: Connection, folder: str) -> None:
    """Run every file in a folder of `sql/`, such as `core/1_screen`, in the order of the names."""
    names = sorted(path.name for path in files("warranty_sql").joinpath(folder).iterdir())
    models = [name.removesuffix(".sql") for name in names if name.endswith(".sql")]
    run_sql(connection, *(f"{folder}/{model}" for model in models))
