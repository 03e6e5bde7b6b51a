"""Checks of what was found in each file against the others, and against the settings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from warranty.errors import located
from warranty.inputs.doubts import as_toml
from warranty.inputs.schema import INPUTS
from warranty.notices import Notice
from warranty.settings import Settings

File = Mapping[str, Any]  # A row of `raw.files`.

_CHANGING_RESULTS = ("units", "count", "cost", "sold", "reported", "claim_id")


def mixed_periods(files: Sequence[File]) -> list[str]:
    """Refuse period numbers beside dates. The numbers are usually something else, misread."""
    columns = [
        (file, name, column) for file in files for name, column in file["reading"]["dates"].items()
    ]
    numbered = [each for each in columns if each[2]["is_numbered"]]
    dated = [each for each in columns if each[2]["is_numbered"] is False]
    if not numbered or not dated:
        return []
    (file, name, column), (dated_file, dated_name, _) = numbered[0], dated[0]
    header, table = _header(file, name), f"[columns.{file['input']}]"
    if column["year_header"]:
        parts = as_toml([column["year_header"], header])
        remedy = f"To give them their year, set {name} = {parts} under {table}"
    elif name in ("sold", "reported"):
        remedy = f'If the column holds no dates, set {name} = "" under {table}'
    else:
        remedy = (
            f'If "{column["example"]}" is a date\'s code, set date_pattern, such as "%y%V" for a'
            " year and a week, under [formats]; otherwise use numbers or dates throughout"
        )
    cause = (
        f"holds period numbers, but {dated_file['file']} has dates in"
        f' "{_header(dated_file, dated_name)}". {remedy}'
    )
    return [located(cause, file["file"], column=header)]


def columns_in_some_files(files: Sequence[File]) -> Iterator[Notice]:
    for input_name in INPUTS:
        filled = [file for file in files if file["input"] == input_name and file["rows"]]
        for name in _CHANGING_RESULTS:
            lacking = [file["file"] for file in filled if name not in file["reading"]["columns"]]
            if 0 < len(lacking) < len(filled):
                message = (
                    f'{lacking[0]} has no column "{name}", which other {input_name} files have.'
                )
                yield Notice("warning", "column_missing", message)


def unused_patterns(files: Sequence[File], settings: Settings) -> Iterator[Notice]:
    fits: dict[str, bool] = {}
    for file in files:
        for name, column in file["reading"]["dates"].items():
            if pattern := settings.formats.of(file["input"]).pattern_of(name):
                fits[pattern] = fits.get(pattern, False) or column["fits_pattern"]
    for pattern, does_fit in fits.items():
        if not does_fit:
            message = (
                f'date_pattern "{pattern}" fits no column, so dates were read as without it.'
                " Correct it under [formats], or remove it."
            )
            yield Notice("warning", "date_pattern", message)


def _header(file: File, name: str) -> str:
    return str(file["reading"]["columns"].get(name, name))
