"""Turn a text file, however it was saved, into UTF-8 with one kind of line end."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, cast

from warranty.errors import RefusedInput, located
from warranty.inputs.limits import MAX_LINE_BYTES, MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO
from warranty.warehouse.connection import is_pattern

GZIP_MAGIC = b"\x1f\x8b"
_NO_TABLE = "is not a table: expected CSV text, Parquet or an Excel workbook"
_MARKUP = re.compile(rb"\W*<(?:!doctype|html|table|\?xml)", re.IGNORECASE)
_CHUNK = MAX_LINE_BYTES // 2
_OTHER_SCRIPT = re.compile(rb"(?!(.)\1\1)[\x80-\x9f\xa1-\xff]{4}|(?:[\x81-\x83].){3}", re.DOTALL)


class _NotWestern(Exception):
    """The bytes are of some other code page."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    error = cast(UnicodeDecodeError, error)
    # No Western word has four accented letters in a row; most words in other scripts do.
    if _OTHER_SCRIPT.match(error.object, error.start):
        raise _NotWestern
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Byte by byte, so that a file pasted together from both encodings reads rightly throughout.
codecs.register_error("windows-1252", _as_windows_1252)


@dataclass(frozen=True)
class Text:
    path: Path
    lines: int  # Without the empty ones at the end.
    encoding: str


class _NotPlain(Exception):
    """The file needs rewriting before DuckDB can read it."""


def as_plain_text(path: Path, file: str, scratch: Path, given: str | None) -> Text:
    """Return the file itself if it is plain already, or else a rewritten copy."""
    try:
        with open_bytes(path) as source:
            encoding = _encoding(start := source.read(4096))
            if encoding == "utf-8-sig" and (b"\0" in start or _MARKUP.match(start)):
                raise RefusedInput(located(_NO_TABLE, file))
            source.seek(0)
            if (
                encoding == "utf-8-sig"
                and not isinstance(source, gzip.GzipFile)
                and not is_pattern(path)
            ):
                try:
                    return Text(path, _count_lines(_plain_chunks(source), file), "UTF-8")
                except _NotPlain:
                    source.seek(0)
            if given and encoding == "utf-8-sig":
                encoding = given
            return _rewritten(source, encoding, file, scratch / "plain.txt", path.stat().st_size)
    except _NotWestern:
        cause = (
            'is neither Unicode nor Windows-1252; set encoding, such as "cp1251", under [formats]'
        )
        raise RefusedInput(located(cause, file)) from None
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeError) as error:
        raise RefusedInput(
            located(f"is damaged or cut short, or not in its encoding ({error})", file)
        ) from None


def open_bytes(path: Path) -> BinaryIO:
    with path.open("rb") as source:
        is_gzip = source.read(2) == GZIP_MAGIC
    return cast(BinaryIO, gzip.open(path)) if is_gzip else path.open("rb")


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4 > 4 * start[1 - offset :: 2].count(0):
            return encoding
    return "utf-8-sig"


def _plain_chunks(source: BinaryIO) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder("utf-8")()
    endings: set[bool | None] = set()  # True for CRLF, False for LF, None for a mix.
    while chunk := source.read(_CHUNK):
        chunk += source.read(1) if chunk.endswith(b"\r") else b""
        if b"\r" in chunk:
            endings.add(chunk.count(b"\r") == chunk.count(b"\r\n") == chunk.count(b"\n") or None)
        elif b"\n" in chunk:
            endings.add(False)
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError:
            raise _NotPlain from None
        if None in endings or len(endings) > 1 or chunk.endswith(b"\x1a"):
            raise _NotPlain
        yield chunk
    if decoder.getstate()[0]:
        raise _NotPlain


def _rewritten(source: BinaryIO, encoding: str, file: str, target: Path, size: int) -> Text:
    is_utf8 = encoding == "utf-8-sig"
    reader = io.TextIOWrapper(source, encoding, "windows-1252" if is_utf8 else "strict")
    most = max(MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO * size)

    def chunks(copy: BinaryIO) -> Iterator[bytes]:
        while text := reader.read(_CHUNK // 4):
            chunk = text.replace("\x1a", "").encode()
            copy.write(chunk)
            if copy.tell() > most:
                raise RefusedInput(located(f"unpacks to more than {most:,} bytes", file))
            yield chunk

    with target.open("wb") as copy:
        lines = _count_lines(chunks(copy), file)
    return Text(target, lines, "UTF-8 or Windows-1252" if is_utf8 else encoding.upper())


def _count_lines(chunks: Iterable[bytes], file: str) -> int:
    ends, filled, open_line = 0, 0, 0
    for chunk in chunks:
        if b"\0" in chunk:
            raise RefusedInput(located(_NO_TABLE, file))
        first = chunk.find(b"\n")
        if open_line + (len(chunk) if first < 0 else first) > MAX_LINE_BYTES:
            raise RefusedInput(located(f"is longer than {MAX_LINE_BYTES:,} bytes", file, ends + 1))
        open_line = open_line + len(chunk) if first < 0 else len(chunk) - chunk.rfind(b"\n") - 1
        ends += chunk.count(b"\n")
        if content := len(chunk.rstrip(b"\r\n")):
            filled = ends - chunk.count(b"\n", content) + 1
    return filled
