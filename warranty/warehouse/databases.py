"""Connect to a user's database through SQLAlchemy. No error that leaves here holds a password."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, quote_plus

import sqlalchemy
from sqlalchemy import URL, Connection, Engine
from sqlalchemy.exc import ArgumentError, NoSuchModuleError, SQLAlchemyError

from warranty.errors import RefusedInput, located
from warranty.settings.secret import Secret, reveal

# For each kind of database, the extra of this package that has a driver for it, and that driver.
_EXTRAS = {
    "postgresql": ("postgresql", "psycopg"),
    "mysql": ("mysql", "pymysql"),
    "mariadb": ("mysql", "pymysql"),
    "mssql": ("mssql", "pymssql"),
    "oracle": ("oracle", "oracledb"),
}
# The drivers whose package is not named like their module.
_PACKAGES = {
    "psycopg2": "psycopg2-binary",
    "MySQLdb": "mysqlclient",
    "mysql": "mysql-connector-python",
}
_SECRET_OPTION = re.compile(r"pass|pwd|secret|token|key", re.IGNORECASE)
_ODBC_PASSWORD = re.compile(r"(?:pwd|password)\s*=\s*(?:\{(.*?)\}(?=;|$)|([^;]*))", re.IGNORECASE)
_LOGIN_REFUSED = re.compile(r"password|authentication|access denied|log[io]n", re.IGNORECASE)


@contextmanager
def connected(address: Secret, key: str, folder: Path, may_create: bool) -> Iterator[Connection]:
    """Yield a connection to the database that the setting `key` names.

    An SQLite file is found from the project's `folder`, and made only if `may_create`.

    Raises:
        ConnectionError: If the server is down or the connection is cut. A later try may succeed.
        RefusedInput: If the address, the login or a statement is at fault.
    """
    url = _parse(reveal(address, key), key)
    if url.get_backend_name() == "sqlite":
        url = _in_folder(url, key, folder, may_create)
    engine = _engine(url, key)
    try:
        connection = engine.connect()
    except Exception as error:  # Each driver has errors of its own for an address that it dislikes.
        words = _in_words(error, url)
        if _LOGIN_REFUSED.search(words):
            # Trying a wrong password again could lock the account.
            raise _refusal(key, f"the database refused the login: {words}") from None
        raise ConnectionError(f"{key}: cannot reach the database: {words}") from None
    try:
        with connection:
            yield connection
    except (SQLAlchemyError, engine.dialect.loaded_dbapi.Error) as error:
        words = _in_words(error, url)
        if getattr(error, "connection_invalidated", False):
            raise ConnectionError(f"{key}: the connection was cut: {words}") from None
        if "database is locked" in words:
            raise ConnectionError(f"{key}: another program holds the database") from None
        table = key.rpartition(".")[0]
        raise _refusal(table, f"the database answered: {words}") from None


def _parse(written: str, key: str) -> URL:
    try:
        url = sqlalchemy.make_url(written)
    except (ArgumentError, ValueError):
        cause = 'is no database address, as "postgresql://user:password@host/database" is'
        raise _refusal(key, cause) from None
    # Past a bare @, the rest of the password would be taken for the host, and shown as such.
    if url.password is not None and written.split(":", 2)[2].count("@") > 1:
        raise _refusal(key, "has more than one @. In a password, write @ as %40")
    if url.drivername == "postgres":  # As hosting services write it.
        url = url.set(drivername="postgresql")
    if url.drivername == "mssql" and {"driver", "odbc_connect"} & url.query.keys():
        return url.set(drivername="mssql+pyodbc")
    if url.drivername in _EXTRAS:
        _, driver = _EXTRAS[url.drivername]
        return url.set(drivername=f"{url.drivername}+{driver}")
    return url


def _in_folder(url: URL, key: str, folder: Path, may_create: bool) -> URL:
    if "uri" in url.query:  # It says itself how to open what.
        return url
    if url.database in (None, "", ":memory:"):
        raise _refusal(key, 'names no file, as "sqlite:///claims.db" does')
    path = folder / Path(str(url.database)).expanduser()
    if not may_create and not path.is_file():
        raise _refusal(key, f"no such file: {url.database}")
    return url.set(database=str(path))


def _engine(url: URL, key: str) -> Engine:
    try:
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, hide_parameters=True)
    except NoSuchModuleError:
        cause = (
            f'"{url.drivername}" is no kind of database that SQLAlchemy knows. It knows sqlite,'
            f" {', '.join(_EXTRAS)}, and any other whose SQLAlchemy package is installed"
        )
        raise _refusal(key, cause) from None
    except ImportError as error:
        raise _refusal(key, f"its driver is not installed. Run: {_install(url, error)}") from None
    except (SQLAlchemyError, ValueError, TypeError) as error:
        raise _refusal(key, _in_words(error, url)) from None
    if engine.dialect.is_async:
        raise _refusal(key, f'needs a driver that is not asynchronous: drop "+{engine.driver}"')
    return engine


def _install(url: URL, error: ImportError) -> str:
    extra, driver = _EXTRAS.get(url.get_backend_name(), (None, None))
    if url.get_driver_name() == driver:
        return f'pip install "warranty[{extra}]"'
    module = (error.name or url.get_driver_name()).partition(".")[0]
    return f"pip install {_PACKAGES.get(module, module)}"


def _in_words(error: Exception, url: URL) -> str:
    """Return the driver's own message on one line, less any password that it repeats."""
    words = str(getattr(error, "orig", None) or error)
    for password in sorted(_passwords(url), key=len, reverse=True):
        for spelling in (password, quote(password, safe=""), quote_plus(password)):
            words = words.replace(spelling, "***")
    # After the first line come hints, or the statement again.
    return words.strip().partition("\n")[0] or type(error).__name__


def _passwords(url: URL) -> set[str]:
    found = {url.password or ""}
    for option, values in url.normalized_query.items():
        if _SECRET_OPTION.search(option):
            found.update(values)
        for value in values:
            found.update(braced or bare for braced, bare in _ODBC_PASSWORD.findall(value))
    return found - {""}


def _refusal(key: str, cause: str) -> RefusedInput:
    return RefusedInput(located(f"{key}: {cause}", "warranty.toml"))
