"""Say which of the user's `attributes` the files lack."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from warranty.inputs.schema import INPUTS
from warranty.notices import Notice
from warranty.words import listing

File = Mapping[str, Any]  # A row of `raw.files`.


def missing_attributes(files: Sequence[File], attributes: list[str]) -> Iterator[Notice]:
    files = [file for file in files if INPUTS[file["input"]].has_attributes and file["rows"]]
    for name in attributes:
        inputs = {file["input"] for file in files if name in file["reading"]["attributes"]}
        lacking = [
            file["file"]
            for file in files
            if file["input"] in inputs and name not in file["reading"]["attributes"]
        ]
        if not inputs:
            yield Notice("warning", "attribute_missing", _in_no_file(name, files))
        elif lacking:
            message = (
                f'The attribute "{name}" is empty for the rows of {listing(lacking)}, as only other'
                " files have that column."
            )
            yield Notice("warning", "attribute_missing", message)


def _in_no_file(name: str, files: Sequence[File]) -> str:
    headers = {each.casefold(): each for file in files for each in file["reading"]["headers"]}
    message = (
        f'[analysis] attributes names "{name}", but neither production nor claims has that column,'
        " so it stays empty."
    )
    if nearest := get_close_matches(name.casefold(), headers, n=1):
        return f'{message} The nearest header is "{headers[nearest[0]]}".'
    if not files:
        return f"{message} For a ready life table, use `compare`."
    return message
