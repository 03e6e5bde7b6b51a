"""Keep a user's SQL from writing over a project's inputs, settings and results.

A read-only database still lets `copy`, `export` and `attach` write to any path, and DuckDB can
only forbid reading and writing together. So their targets are checked before they run.
"""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import duckdb

from warranty.errors import RefusedInput, located
from warranty.warehouse.connection import Connection, fetch_value, literal

# The settings that make DuckDB write somewhere, or read a path otherwise than the check does.
_LOCKED = re.compile(r"profil|log|director|path|lock_conf|allowed_conf")
_UNLOCKED = ("search_path", "file_search_path")
_WRITES_TO_ATTACHED = re.compile(r"(?i)read_?write|read_?only\s*[^\s,)]")


class _Token(NamedTuple):
    text: str
    kind: duckdb.token_type
    depth: int  # Of parentheses. A parenthesis has that of what stands around it.

    def is_word(self, *words: str) -> bool:
        return self.text.lower() in words


def lock_settings(connection: Connection) -> None:
    names = [
        name for (name,) in connection.execute("select name from duckdb_settings()").fetchall()
    ]
    allowed = [name for name in names if name in _UNLOCKED or not _LOCKED.search(name)]
    connection.execute(f"set allowed_configs = [{', '.join(map(literal, allowed))}]")
    connection.execute("set lock_configuration = true")


def check_writes(
    connection: Connection, statement: str, protected_as: Callable[[Path], str | None]
) -> None:
    """Refuse a statement that would write to a path for which `protected_as` has a description."""
    for written in _targets(connection, _tokens(statement)):
        path = Path(re.sub(r"^file:(//(localhost)?)?", "", written)).expanduser()
        # To replace a file, DuckDB first writes one of this name.
        drafts = [path.with_name(f"tmp_{path.name}")] if path.is_file() else []
        for target in (path, *drafts):
            if what := protected_as(target):
                cause = f"{what}, and `warranty sql` is read-only. Write to another place"
                raise RefusedInput(located(cause, str(target)))


def _tokens(statement: str) -> list[_Token]:
    encoded, tokens, depth = statement.encode(), [], 0
    starts = duckdb.tokenize(statement)
    ends = [*(start for start, _ in starts[1:]), len(encoded)]
    for (start, kind), end in zip(starts, ends, strict=False):
        if kind == duckdb.token_type.comment:
            continue
        text = encoded[start:end].decode().strip()
        if text == ")":
            depth -= 1
        tokens.append(_Token(text, kind, depth))
        if text == "(":
            depth += 1
    return tokens


def _targets(connection: Connection, tokens: list[_Token]) -> Iterator[str]:
    """Yield each path that is written. Such a statement may lie within another, as in `explain`."""
    for index, token in enumerate(tokens):
        if not token.is_word("copy", "export", "attach"):
            continue
        rest = _rest_of_statement(tokens[index + 1 :], token.depth)
        level = [place for place, each in enumerate(rest) if each.depth == token.depth]
        to = next((place for place in level if rest[place].is_word("to")), None)
        if token.is_word("attach"):
            options = " ".join(each.text for each in rest if each.depth > token.depth)
            if _WRITES_TO_ATTACHED.search(options):
                path = _path(
                    connection, _after(rest, "database", "if", "not", "exists", "or", "replace")
                )
                yield path.removeprefix("duckdb:")
        elif not rest or rest[0].is_word("from"):
            continue  # `copy from database` writes to a database that is attached already.
        elif token.is_word("copy") and to is not None:
            path = _path(connection, rest[to + 1 :])
            yield path
            # In a folder of files, this option names each one.
            for place, each in enumerate(rest[to:], start=to):
                if each.is_word("filename_pattern"):
                    yield f"{path}/{_path(connection, rest[place + 1 :])}.csv"
        elif token.is_word("export") and rest[0].is_word("database"):
            yield _path(connection, rest[1 if to is None else to + 1 :])


def _rest_of_statement(tokens: list[_Token], depth: int) -> list[_Token]:
    end = next((place for place, each in enumerate(tokens) if each.depth < depth), len(tokens))
    return tokens[:end]


def _after(tokens: list[_Token], *words: str) -> list[_Token]:
    while tokens and tokens[0].is_word(*words):
        tokens = tokens[1:]
    return tokens


def _path(connection: Connection, tokens: list[_Token]) -> str:
    """Return the path that the tokens start with: a string, an expression or a bare name."""
    if not tokens:
        return ""
    first = tokens[0]
    if first.text == "(":
        inside = _rest_of_statement(tokens[1:], first.depth + 1)
        return str(fetch_value(connection, f"select ({' '.join(each.text for each in inside)})"))
    if first.kind == duckdb.token_type.string_const:
        return str(fetch_value(connection, f"select {first.text}"))
    if first.text.startswith(("$", "?")):
        raise RefusedInput("A file to write must be named in the statement, not by a parameter.")
    name = first.text
    for before, token in pairwise(tokens):
        if "." not in (before.text, token.text):
            break
        name += token.text
    return name.replace('"', "")
