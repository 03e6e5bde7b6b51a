"""Turn a text file, however it was saved, into UTF-8 with one kind of line end."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, cast

from warranty.errors import RefusedInput, located
from warranty.inputs.limits import MAX_LINE_BYTES
from warranty.warehouse.connection import is_pattern

_UTF_8 = "utf-8-sig"  # With or without a byte-order mark.
_END_OF_FILE = "\x1a"  # Old systems end a file with it.
_START = 4096
_NO_TABLE = "is not a table: expected CSV text, Parquet or a workbook"
_CHUNK = MAX_LINE_BYTES // 2
_OTHER_SCRIPT = re.compile(rb"(?!(.)\1\1)[\x80-\x9f\xa1-\xff]{4}|(?:[\x81-\x83].){3}", re.DOTALL)


class _NotWestern(Exception):
    """The bytes are of some other code page."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    error = cast(UnicodeDecodeError, error)
    # No Western word has four accented letters in a row; most words in other scripts do.
    if _OTHER_SCRIPT.match(error.object, error.start):
        raise _NotWestern
    # As on Windows, the five bytes that it lacks become the control codes of the same numbers.
    unread = error.object[error.start : error.end]
    return "".join(bytes([n]).decode("cp1252", "ignore") or chr(n) for n in unread), error.end


# Byte by byte, so that a file pasted together from both encodings reads rightly throughout.
codecs.register_error("windows-1252", _as_windows_1252)


@dataclass(frozen=True)
class Text:
    path: Path
    lines: int  # Without the empty ones at the end.
    encoding: str
    is_code_page_guessed: bool = False


class _NotPlain(Exception):
    """The file needs rewriting before DuckDB can read it."""


def as_plain_text(path: Path, file: str, scratch: Path, given: str | None) -> Text:
    """Return the file itself if it is plain already, or else a rewritten copy."""
    with _refusing_other_encodings(file), path.open("rb") as source:
        encoding = _encoding(start := source.read(_START))
        if encoding == _UTF_8 and b"\0" in start:
            raise RefusedInput(located(_NO_TABLE, file))
        source.seek(0)
        if encoding == _UTF_8 and not is_pattern(path):
            try:
                return Text(path, _count_lines(_plain_chunks(source), file), "UTF-8")
            except _NotPlain:
                source.seek(0)
        is_guessed = encoding == _UTF_8 and not _is_utf8(source)
        if is_guessed and given:
            encoding, is_guessed = given, False
        target = scratch / "plain.txt"
        lines = _rewrite(source, encoding, file, target)
    name = "Windows-1252" if is_guessed else encoding.removesuffix("-sig").upper()
    return Text(target, lines, name, is_guessed)


def decode_all(content: bytes, file: str, given: str | None) -> str:
    """Return a whole document's text. What is not Unicode is in `given`, or else Windows-1252."""
    encoding = _encoding(content[:_START])
    if encoding == _UTF_8 and given and not _is_utf8(io.BytesIO(content)):
        with suppress(LookupError, UnicodeError):  # Documents declare what they like.
            return content.decode(given)
    with _refusing_other_encodings(file):
        return content.decode(encoding, _errors(encoding))


def first_text(path: Path) -> str:
    """Return the start of a file, well enough to tell its format."""
    with path.open("rb") as source:
        start = source.read(_START)
    return start.decode(_encoding(start), "replace")


@contextmanager
def _refusing_other_encodings(file: str) -> Iterator[None]:
    try:
        yield
    except _NotWestern:
        cause = (
            'is neither Unicode nor Windows-1252; set encoding, such as "cp1251", under [formats]'
        )
        raise RefusedInput(located(cause, file)) from None
    except UnicodeError as error:
        cause = f"is damaged or cut short, or not in its encoding ({error})"
        raise RefusedInput(located(cause, file)) from None


def _errors(encoding: str) -> str:
    return "windows-1252" if encoding == _UTF_8 else "strict"


def _is_utf8(source: BinaryIO) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while chunk := source.read(_CHUNK):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    finally:
        source.seek(0)
    return True


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        zeros, other_zeros = start[offset::2].count(0), start[1 - offset :: 2].count(0)
        if zeros > len(start) / 4 and other_zeros < len(start) / 16:
            return encoding
    return _UTF_8


def _plain_chunks(source: BinaryIO) -> Iterator[bytes]:
    """Yield the bytes for as long as they are UTF-8 with one kind of line end, LF or CRLF."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    returns, feeds, pairs = 0, 0, 0
    while chunk := source.read(_CHUNK):
        if chunk.endswith(b"\r"):
            chunk += source.read(1)
        feeds += chunk.count(b"\n")
        if b"\r" in chunk:
            returns += chunk.count(b"\r")
            pairs += chunk.count(b"\r\n")
        has_one_line_end = returns == 0 or returns == feeds == pairs
        if not has_one_line_end or chunk.endswith(_END_OF_FILE.encode()):
            raise _NotPlain
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError:
            raise _NotPlain from None
        yield chunk
    unfinished_character, _ = decoder.getstate()
    if unfinished_character:
        raise _NotPlain


def _rewrite(source: BinaryIO, encoding: str, file: str, target: Path) -> int:
    """Copy the text as UTF-8 with line feeds, and return its lines."""
    reader = io.TextIOWrapper(source, encoding, _errors(encoding))

    def chunks(copy: BinaryIO) -> Iterator[bytes]:
        while text := reader.read(_CHUNK // 4):  # A character takes up to four bytes.
            chunk = text.replace(_END_OF_FILE, "").encode()
            copy.write(chunk)
            yield chunk

    with target.open("wb") as copy:
        return _count_lines(chunks(copy), file)


def _count_lines(chunks: Iterable[bytes], file: str) -> int:
    """Return the number of the last line that holds anything, and refuse a line too long."""
    ended_lines, last_filled, open_line_bytes = 0, 0, 0
    for chunk in chunks:
        if b"\0" in chunk:
            raise RefusedInput(located(_NO_TABLE, file))
        # A chunk is shorter than the limit, so only a line that spans chunks can pass it.
        rest_of_line, line_end, _ = chunk.partition(b"\n")
        open_line_bytes += len(rest_of_line)
        if open_line_bytes > MAX_LINE_BYTES:
            cause = f"is longer than {MAX_LINE_BYTES:,} bytes"
            raise RefusedInput(located(cause, file, ended_lines + 1))
        if line_end:
            open_line_bytes = len(chunk) - chunk.rfind(b"\n") - 1
        ended_lines += chunk.count(b"\n")
        if filled_bytes := len(chunk.rstrip(b"\r\n")):
            last_filled = ended_lines - chunk.count(b"\n", filled_bytes) + 1
    return last_filled
