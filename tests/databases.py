"""Real databases for tests: SQLite, and the PostgreSQL server that WARRANTY_POSTGRES names."""

import os
import uuid
from contextlib import contextmanager

import pytest
import sqlalchemy as sa


class Database:
    def __init__(self, url):
        self.url = url.render_as_string(hide_password=False)
        self.engine = sa.create_engine(url, poolclass=sa.NullPool)

    def execute(self, *statements):
        with self.engine.begin() as connection:
            for statement in statements:
                connection.exec_driver_sql(statement)

    def tuples(self, query):
        with self.engine.connect() as connection:
            return [tuple(row) for row in connection.exec_driver_sql(query)]

    def tables(self):
        return sa.inspect(self.engine).get_table_names()


def sqlite(path):
    return Database(sa.URL.create("sqlite", database=str(path)))


@contextmanager
def postgres():
    """Yield a new, empty database."""
    if "WARRANTY_POSTGRES" not in os.environ:
        pytest.skip("WARRANTY_POSTGRES names no PostgreSQL server; .ci/postgres starts one")
    url, name = sa.make_url(os.environ["WARRANTY_POSTGRES"]), f"test_{uuid.uuid4().hex}"
    server = sa.create_engine(url, poolclass=sa.NullPool, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"create database {name}")
        try:
            yield Database(url.set(database=name))
        finally:
            connection.exec_driver_sql(f"drop database {name} with (force)")
