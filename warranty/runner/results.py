"""A run's results in Python: its tables as frames, and its summary for a notebook."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from warranty.display import html_sections
from warranty.errors import RefusedInput, located
from warranty.report.summary import Summary, summarise
from warranty.report.text import as_text, sections
from warranty.warehouse.connection import Connection, connect, fetch_value, identifier
from warranty.warehouse.versions import FORMAT_VERSION, format_version
from warranty.warehouse.workspace import REPORT, WAREHOUSE

Frame = Literal["pandas", "polars"]


class Results:
    """The warehouse is open only during a call, so that a later run can replace it."""

    warehouse: Path
    report: Path

    def __init__(self, out: Path, keeping: object = None) -> None:
        """`keeping` is a temporary folder that must last as long as the results."""
        self.warehouse, self.report, self._keeping = out / WAREHOUSE, out / REPORT, keeping

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        query = "select table_name from information_schema.tables where table_schema = 'marts'"
        with self._connect() as connection:
            return sorted(name for (name,) in connection.execute(query).fetchall())

    def table(self, name: str, frame: Frame = "pandas") -> Any:
        """Return a mart as a pandas or polars frame."""
        if name not in (tables := self.tables):
            nearest = get_close_matches(name, tables, n=1, cutoff=0)[0]
            raise RefusedInput(f'No table is named "{name}"; the nearest is "{nearest}".')
        return self.sql(f"from marts.{identifier(name)}", frame)

    def sql(self, query: str, frame: Frame = "pandas") -> Any:
        """Return a query's rows as a pandas or polars frame."""
        if frame not in ("pandas", "polars"):
            raise RefusedInput(f'frame: must be "pandas" or "polars", not "{frame}"')
        with self._connect() as connection:
            rows = connection.sql(query)
            return rows.df() if frame == "pandas" else rows.pl()

    def __str__(self) -> str:
        summary = self._summarised()
        return as_text(summary).strip() if summary else repr(self)

    def __repr__(self) -> str:
        return f"Results({str(self.warehouse.parent)!r})"

    def _repr_html_(self) -> str | None:
        summary = self._summarised()
        return html_sections(summary.title, sections(summary)) if summary else None

    def _summarised(self) -> Summary | None:
        """None for an earlier release's warehouse, whose marts lack some of the figures."""
        with self._connect() as connection:
            if format_version(connection, str(self.warehouse)) < FORMAT_VERSION:
                return None
            query = "select arg_max(settings ->> '$.analysis.title', run_id) from history.runs"
            return summarise(connection, fetch_value(connection, query) or "Results")

    def _connect(self) -> Connection:
        return connect(self.warehouse, read_only=True)


def read(project: str | Path) -> Results:
    """Return the results of a project's last run. It also takes the folder that `--out` named.

    Raises:
        RefusedInput: If there are none, or a newer release wrote them.
    """
    folder = Path(project).expanduser().resolve()
    out = next((each for each in (folder / "out", folder) if (each / WAREHOUSE).is_file()), None)
    if out is None:
        raise RefusedInput(located("has no results; run the project first", str(project)))
    with connect(out / WAREHOUSE, read_only=True) as connection:
        format_version(connection, str(out / WAREHOUSE))
    return Results(out)
