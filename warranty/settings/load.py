"""Read `warranty.toml`, and refuse it in words that name the key."""

import re
import tomllib
from collections.abc import Collection, Sequence
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from warranty.errors import RefusedInput, located
from warranty.settings.project import Project, Settings
from warranty.settings.reading import BACKSLASHES
from warranty.settings.running import Notify
from warranty.settings.waits import absurd_waits

FILE_NAME = "warranty.toml"
_NOTIFY_TABLE = re.compile(r"^[ \t]*\[notify\].*?(?=^[ \t]*\[|\Z)", re.MULTILINE | re.DOTALL)
_SLIPS = (
    (r'"[^"]*\\', BACKSLASHES),
    ("[\u201c\u201d\u2018\u2019]", 'Curly quotes are no quotes: write straight ones, "like these"'),
    (r"=\s*\d+[/.]\d+[/.]\d+", "Write a date with its year first, as 2026-06-30"),
    (r"=\s*\d[\d.]*\s*[A-Za-z%]", "Write a number alone, without a unit"),
    (r"=\s*\d+,\d", "Write a number with a decimal point, and without commas"),
    (r"=\s*(?:True|False|TRUE|FALSE)\b", "Write true or false in small letters"),
    (r"=\s*(?!true|false)[A-Za-z./*]", 'Write text in quotes, "like this"'),
)
# Of the settings that are ages, and that people write as "2 years".
_AGES = ("warranty", "grace", "horizons", "split_at")


def load_project(
    folder: str | Path, as_of: date | int | str | None = None, tables: dict[str, Any] | None = None
) -> Project:
    """Return the project in a folder. An `as_of` and any `tables` replace its settings' own."""
    folder = project_folder(folder)
    document = read_document(folder / FILE_NAME) | (tables or {})
    if as_of is not None and isinstance(document.setdefault("analysis", {}), dict):
        document["analysis"]["as_of"] = parse_day("as_of", as_of)
    return Project(folder, settings_of(document, FILE_NAME, from_options=tables or ()))


def settings_of(
    document: dict[str, Any], source: str, from_options: Collection[str] = ()
) -> Settings:
    """Return the settings, or refuse with each key that is wrong and where it was given."""
    try:
        settings = Settings.model_validate(document)
    except ValidationError as error:
        # A value that fits no branch of a union is reported once for each branch.
        causes: dict[str, str] = {}
        for fault in error.errors():
            key, cause = _explain(fault)
            if key not in causes or fault["type"] == "value_error":
                causes[key] = cause
        lines = [
            located(f"{key}: {cause}", "options" if key.split(".")[0] in from_options else source)
            for key, cause in causes.items()
        ]
        raise RefusedInput("\n".join(lines)) from None
    if absurd := [located(cause, source) for cause in absurd_waits(settings)]:
        raise RefusedInput("\n".join(absurd))
    return settings


def project_folder(given: str | Path) -> Path:
    path = Path(given).expanduser().resolve()
    return path.parent if path.name == FILE_NAME else path


def load_notify(folder: Path) -> Notify:
    """Return `[notify]` alone, so that a mistake elsewhere in the settings can be reported."""
    try:
        text = _text(folder / FILE_NAME)
        try:
            document = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            table = _NOTIFY_TABLE.search(text)
            document = tomllib.loads(table[0]) if table else {}
        given = document.get("notify", {})
        try:
            return Notify.model_validate(given)
        except ValidationError:
            return Notify.model_validate({"urls": given["urls"]})
    except (ValueError, KeyError, TypeError):
        return Notify()


def read_document(path: Path) -> dict[str, Any]:
    text = _text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause = f"is not valid TOML: {error}{_remedy_for_line(text, str(error))}"
        raise RefusedInput(located(cause, FILE_NAME)) from None


def _remedy_for_line(text: str, error: str) -> str:
    """Name the usual slip on the line of a syntax error. The line may hold a password."""
    found = re.search(r"at line (\d+)", error)
    lines = text.split("\n")
    line = lines[int(found[1]) - 1] if found else lines[-1]
    return next((f". {remedy}" for slip, remedy in _SLIPS if re.search(slip, line)), "")


def _text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        cause = f"{error.strerror}. A project is a folder with this file: see `warranty init`."
        raise RefusedInput(located(cause, str(path))) from None
    # Windows editors add a byte-order mark, or save as UTF-16.
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        raise RefusedInput(located("is not UTF-8 text; save it as UTF-8", FILE_NAME)) from None


def parse_day(key: str, value: date | int | str) -> date | int:
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    if isinstance(value, int):
        return value
    try:
        return date.fromisoformat(value) if len(value) >= len("20260630") else int(value)
    except ValueError:
        cause = f'{key}: "{value}" is neither a date such as 2026-06-30 nor a period number'
        raise RefusedInput(cause) from None


def _explain(fault: Any) -> tuple[str, str]:
    keys, known = _walk(fault["loc"])
    if fault["type"] == "extra_forbidden":
        nearest = get_close_matches(keys[-1], known, n=1, cutoff=0)
        cause = f'unknown key; the nearest known one is "{nearest[0]}"'
        homes = [
            f"[{name}]"
            for name, field in Settings.model_fields.items()
            if keys[-1] in getattr(field.annotation, "model_fields", ())
        ]
        if homes:
            cause += f', and "{keys[-1]}" belongs under {" or ".join(homes)}'
    elif keys == ["analysis", "as_of"]:
        cause = f"must be a date such as 2026-06-30 or a period number, not {fault['input']!r}"
    elif keys[-1] in _AGES and fault["type"] == "float_parsing":
        cause = (
            f"must be a number alone, not {fault['input']!r}. It counts in `unit` under [analysis],"
            " which is months unless set: two years are 24"
        )
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    else:
        cause = fault["msg"].replace("Input should", "must")
        if not _may_hold_password(keys, fault["input"]):
            cause += f", not {fault['input']!r}"
    return ".".join(keys), cause


def _may_hold_password(keys: list[str], value: Any) -> bool:
    is_address = bool({"url", "urls", "database"} & set(keys)) or "://" in repr(value)
    return is_address or "password" in repr(value).lower()


def _walk(location: Sequence[str | int]) -> tuple[list[str], list[str]]:
    """Return the keys along a fault's location, and the keys that its last table accepts."""
    keys: list[str] = []
    known: list[str] = []
    kind: Any = Settings
    for key in map(str, location):
        section = next((k for k in (kind, *get_args(kind)) if _is_section(k)), None)
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif section is not None:
            fields = {field.alias or name: field for name, field in section.model_fields.items()}
            known = list(fields)
            kind = fields[key].annotation if key in fields else None
        else:
            break
        keys.append(key)
    return keys, known


def _is_section(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)
