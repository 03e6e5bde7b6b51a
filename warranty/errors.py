"""The one error that is the user's to mend. The command exits with 2 on it."""


class RefusedInput(ValueError):
    """An input or setting cannot be used. The message says where and why."""


def located(cause: str, file: str, row: int | None = None, column: str | None = None) -> str:
    """Return the cause behind its place: `claims.csv, row 7, column "failed": cause`."""
    place = [file]
    if row is not None:
        place.append(f"row {row}")
    if column is not None:
        place.append(f'column "{column}"')
    return f"{', '.join(place)}: {cause}"
