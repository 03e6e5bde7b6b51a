"""Write a new project: a commented `warranty.toml` that fits the user's files, or an example."""

import json
import os
from difflib import SequenceMatcher
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from warranty.errors import RefusedInput
from warranty.inputs.files import find_files
from warranty.inputs.formats import read_headers
from warranty.inputs.header import header_key, match_columns
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms
from warranty.settings import Settings
from warranty.settings.load import FILE_NAME

_BLANK_FILES = {
    "production": "produced,units\n",
    "claims": "claim_id,component,produced,failed,cost\n",
}
_TEMPLATE = """\
[analysis]
unit = "month"        # Of every age: day, week, month or year. Any label if no input has dates.
# warranty = 24       # Set this: nobody reports a failure after the warranty ends.
# grace = 3           # Time on the shelf, where no file has sale dates.
# as_of = 2026-06-30  # The last day that the claims cover. Default: the latest in them.
# horizons = [12, 24] # The ages to report. Default: the warranty.

[inputs]              # A path or a glob each, from this folder.
{inputs}
{columns}
# [constants.claims]  # One value for a column that the file lacks.
# component = "whole unit"

# [only.claims]       # Read only the rows with these values under your headers.
# status = ["paid", "open"]

[formats]             # Only needed where a file can be read two ways.
# day_first = true    # 05/03/2024 is the 5th of March.
# decimal = ","       # 1.234 is one thousand two hundred and thirty-four.

[forecast]
periods = 12          # Steps ahead.
future_units = 0      # Units entering service in each step, or a list of them.
"""


def copy_example(name: str, folder: Path) -> None:
    examples = {
        each.name: each for each in files("warranty_data").iterdir() if (each / FILE_NAME).is_file()
    }
    if name not in examples:
        raise RefusedInput(f'--example: "{name}" is none of {", ".join(sorted(examples))}')
    _write(
        folder,
        {
            each.name: each.read_text(encoding="utf-8")
            for each in examples[name].iterdir()
            if each.is_file()
        },
    )


def start_project(folder: Path, given: dict[str, str]) -> list[str]:
    """Write the project, and return what was found in the files. They stay where they are."""
    patterns = {name: _from(folder, pattern) for name, pattern in given.items()} or _found_in(
        folder
    )
    found, tables = [], []
    for name, pattern in patterns.items():
        file, path = next(
            iter(find_files(Path(), name, [os.path.normpath(folder / pattern)]).items())
        )
        lines, remarks = _mapping(name, path, file)
        tables.append("\n".join([f"[columns.{name}]  # Our name = your header.", *lines, ""]))
        found += remarks
    blanks = {} if patterns else {f"{name}.csv": header for name, header in _BLANK_FILES.items()}
    inputs = "".join(
        f"{name} = {_quoted(p)}\n"
        for name, p in (patterns or {n: f"{n}.csv" for n in _BLANK_FILES}).items()
    )
    columns = "\n".join(tables) or (
        "# [columns.claims]    # Our name = your header, where they differ.\n# failed ="
        ' "Repair date"\n'
    )
    _write(folder, {FILE_NAME: _TEMPLATE.format(inputs=inputs, columns=columns), **blanks})
    return found or [f"Fill in {' and '.join(blanks)}, or name your own files under [inputs]."]


def _from(folder: Path, pattern: str) -> str:
    """Return a path that was given from here as one from the project folder."""
    relative = Path(os.path.relpath(pattern, folder))
    return (Path(pattern).absolute() if relative.parts.count("..") > 2 else relative).as_posix()


def _found_in(folder: Path) -> dict[str, str]:
    """Return the files already in the folder whose names say what they are."""
    found: dict[str, str] = {}
    for name in ("production", "claims", "components", "nevada", "life", "models"):
        matches = [
            path.name
            for path in folder.glob("*")
            if name.removesuffix("s") in path.name.lower() and path.is_file()
        ]
        found |= {name: matches[0]} if len(matches) == 1 else {}
    return found


def _mapping(name: str, path: Path, file: str) -> tuple[list[str], list[str]]:
    """Return an input's lines for `[columns]`, and what to tell the user of them."""
    recipe = Recipe.of(name, Settings())
    with TemporaryDirectory() as scratch:
        headers = [
            " ".join(header.split()) for header in read_headers(path, file, recipe, Path(scratch))
        ]
    columns, causes = match_columns(headers, recipe)
    spare = [
        header for index, header in enumerate(headers) if header and index not in columns.values()
    ]
    lines = [f"{column} = {_quoted(headers[index])}" for column, index in columns.items()]
    for column in recipe.input.columns:
        if column.name not in columns and (guess := _likeliest(name, column.name, spare)):
            lines.append(
                f"# {column.name} = {_quoted(guess)}  # A guess: take the # away if it is right."
            )
        elif column.name not in columns and column.required:
            lines.append(f'# {column.name} = ""  # Needed.')
    lines += [f"# Not used: {', '.join(map(_quoted, spare[:30]))}"] * bool(spare)
    matched = ", ".join(f'{column} = "{headers[index]}"' for column, index in columns.items())
    return lines, [
        f"{file}: {matched or 'no column recognised'}",
        *(f"  To settle: {cause}" for cause in causes),
    ]


def _likeliest(input_name: str, column: str, headers: list[str]) -> str | None:
    names = [header_key(text) for text in (column, *synonyms(input_name, column))]

    def likeness(header: str) -> float:
        key = header_key(header)
        return max(
            0.8 if len(name) > 5 and name in key else SequenceMatcher(None, name, key).ratio()
            for name in names
        )

    best = max(headers, key=likeness, default=None)
    return best if best and likeness(best) >= (0.75 if len(column) > 5 else 0.85) else None


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _write(folder: Path, contents: dict[str, str]) -> None:
    if taken := [name for name in contents if (folder / name).exists()]:
        raise RefusedInput(f"{folder / taken[0]}: exists already, and will not be overwritten")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in contents.items():
        (folder / name).write_text(text, encoding="utf-8")
