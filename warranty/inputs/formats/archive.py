"""Take a file out of gzip or zip."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from warranty.errors import RefusedInput, located
from warranty.inputs.formats.sheets import named_by_setting
from warranty.inputs.formats.workbook import is_workbook
from warranty.inputs.header import header_key
from warranty.inputs.limits import MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO
from warranty.inputs.recipe import Recipe
from warranty.words import quoted

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_NO_DATA = re.compile(r"(?:.*/)?(?:__MACOSX/.*|\.[^/]*|read_?me[^/]*|[^/]*\.pdf)", re.IGNORECASE)
_ENCRYPTED = 0x1  # A flag of a zip file's member.
_CHUNK = 1 << 20


def unpacked(
    path: Path, file: str, recipe: Recipe, scratch: Path
) -> tuple[Path, str | None, Recipe]:
    """Return the file to read, its name if it came from a zip file, and the recipe for it.

    Among several files in a zip file, the setting `sheet` chooses, and is then spent.
    """
    most = max(MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO * path.stat().st_size)
    member = None
    with _refusing_damage(file):
        if names := members(path, file):
            member = _choose(names, file, recipe)
            recipe = recipe.with_sheet(None) if len(names) > 1 else recipe
            with zipfile.ZipFile(path) as archive:
                if archive.getinfo(member).flag_bits & _ENCRYPTED:
                    cause = "is protected by a password; unpack it, or zip it without one"
                    raise RefusedInput(located(cause, file))
                with archive.open(member) as source:
                    path = _copy(source, scratch / "unzipped", most, file)
        if _starts_with(path, _GZIP):
            with gzip.open(path) as inflated:
                path = _copy(inflated, scratch / "inflated", most, file)
    return path, member, recipe


def members(path: Path, file: str) -> list[str]:
    """Return the files in a zip file that may hold data; none for a file of another kind."""
    if not _starts_with(path, _ZIP) or is_workbook(path):
        return []
    with _refusing_damage(file), zipfile.ZipFile(path) as archive:
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
    if data := sorted(name for name in names if not _NO_DATA.fullmatch(name)):
        return data
    raise RefusedInput(located("is a zip file without a table in it", file))


def _choose(names: list[str], file: str, recipe: Recipe) -> str:
    if len(names) > 1 and recipe.format.sheet:
        names = named_by_setting(names, file, recipe)
    elif len(names) > 1:
        own_name = header_key(recipe.input.name)
        names = [n for n in names if own_name in header_key(PurePosixPath(n).name)] or names
    if len(names) > 1:
        cause = (
            f"holds {quoted(names)}, which could each be meant; set `sheet` under"
            f' [formats.{recipe.input.name}] to one, to a list of them, or to "*" for all'
        )
        raise RefusedInput(located(cause, file))
    return names[0]


def _starts_with(path: Path, start: bytes) -> bool:
    with path.open("rb") as content:
        return content.read(len(start)) == start


def _copy(source: IO[bytes] | gzip.GzipFile, target: Path, most: int, file: str) -> Path:
    with target.open("wb") as copy:
        while chunk := source.read(_CHUNK):
            copy.write(chunk)
            if copy.tell() > most:
                raise RefusedInput(located(f"unpacks to more than {most:,} bytes", file))
    return target


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, zipfile.BadZipFile, EOFError, zlib.error) as error:
        raise RefusedInput(located(f"is damaged or cut short ({error})", file)) from None
    except NotImplementedError as error:
        cause = f"is packed in a way that cannot be read ({error}); unpack it first"
        raise RefusedInput(located(cause, file)) from None
