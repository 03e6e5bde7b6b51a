"""The warehouse's format version. Each file in `sql/migrations/` raises it by one."""

from importlib.resources import files

from warranty.errors import RefusedInput, located
from warranty.warehouse.connection import Connection, fetch_value, run_sql

FORMAT_VERSION = sum(
    path.name.endswith(".sql") for path in files("warranty_sql").joinpath("migrations").iterdir()
)


def format_version(connection: Connection, file: str) -> int:
    """Return the version, 0 for a new database. A newer one than ours is refused."""
    is_ours = (
        "select count(*) from duckdb_tables() where (schema_name, table_name) = ('meta', 'format')"
    )
    version = (
        fetch_value(connection, "select version from meta.format")
        if fetch_value(connection, is_ours)
        else 0
    )
    if version > FORMAT_VERSION:
        cause = (
            f"has format {version}, written by a newer release; this one reads up to format"
            f" {FORMAT_VERSION}. Upgrade warranty, or use another --out"
        )
        raise RefusedInput(located(cause, file))
    return int(version)


def migrate(connection: Connection, file: str) -> None:
    for version in range(format_version(connection, file) + 1, FORMAT_VERSION + 1):
        run_sql(connection, f"migrations/{version:03}")
        connection.execute(f"update meta.format set version = {version}")
