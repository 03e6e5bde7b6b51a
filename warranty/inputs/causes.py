"""Tell of each cause of refusal once, however many rows have it."""

from warranty.warehouse.connection import Connection, fetch_rows, sql_text
from warranty.words import listing

_MOST_CAUSES = 20
# So few faults of a kind are separate slips, and each is worth a line. More have one cause.
_MOST_SLIPS = 3


def causes_of_rows(connection: Connection, query: str) -> list[str]:
    """Return a line for each cause among a query's rows of `source_file`, `source_row`, `problem`.

    The commonest comes first, as the others often follow from it.
    """
    connection.execute(f"create or replace temp view faulty_rows as {query}")
    causes = fetch_rows(connection, sql_text("staging/causes"))
    lines = []
    for cause in causes[:_MOST_CAUSES]:
        examples = cause["examples"]
        told = [f"{row['file']}, row {row['row']}, {row['problem']}" for row in examples]
        if cause["rows"] <= _MOST_SLIPS and len({row["problem"] for row in examples}) == len(told):
            lines += told
        else:
            lines.append(f"{told[0]}. The same goes for {_other_rows(examples, cause['rows'])}.")
    if more := sum(cause["rows"] for cause in causes[_MOST_CAUSES:]):
        lines.append(f"... and {more:,} more rows")
    return lines


def _other_rows(examples: list[dict[str, str]], rows: int) -> str:
    first, *others = examples
    places = [
        f"row {row['row']}"
        if row["file"] == first["file"]
        else f"row {row['row']} of {row['file']}"
        for row in others
    ]
    if rows > len(examples):
        places.append(f"{rows - len(examples):,} more")
    return listing(places)
