"""Collect one product's results as rows for the marts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from warranty.notices import Level, Notice


class Repeated(NamedTuple):
    """Values, and how many rows each fills, so that names are not copied row by row."""

    values: list[Any]
    repeats: list[int]


Column = np.ndarray | Repeated
Columns = dict[str, Column]
Tables = dict[str, Columns]


class Rows:
    """Rows by table. A name without a schema is a mart."""

    def __init__(self, product: str) -> None:
        self.product = product
        self._blocks: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(self, table: str, /, **columns: Any) -> None:
        """Add one row of scalars, or many where some columns are arrays or lists.

        `product` is filled in. A column left out, None, NaN and infinity are all null.
        """
        self._blocks[table].append({"product": self.product, **columns})

    def notice(self, level: Level, topic: str, message: str, component: str | None = None) -> None:
        self.add("notices", level=level, topic=topic, message=message, component=component)

    def add_notices(self, notices: Iterable[Notice]) -> None:
        for notice in notices:
            self.notice(notice.level, notice.topic, notice.message, notice.component)

    def tables(self) -> Tables:
        return {table: _end_to_end(blocks) for table, blocks in self._blocks.items()}


def joined(results: Sequence[Tables], table: str) -> Columns:
    """Return several products' rows of one table, end to end."""
    return _end_to_end([tables[table] for tables in results if table in tables])


def as_list(column: Column) -> list[Any]:
    if isinstance(column, np.ndarray):
        return list(column.tolist())
    return [value for value, rows in zip(*column, strict=True) for _ in range(rows)]


def _end_to_end(blocks: Sequence[dict[str, Any]]) -> Columns:
    lengths = [_length(block) for block in blocks]
    return {
        name: _column([block.get(name) for block in blocks], lengths)
        for name in dict.fromkeys(chain.from_iterable(blocks))
    }


def _length(block: dict[str, Any]) -> int:
    for cell in block.values():
        if isinstance(cell, Repeated):
            return sum(cell.repeats)
        if isinstance(cell, (list, np.ndarray)):
            return len(cell)
    return 1


def _column(cells: list[Any], lengths: list[int]) -> Column:
    kinds = set(map(type, cells))
    if kinds == {np.ndarray}:
        return np.concatenate(cells)
    if kinds <= {str, type(None)}:
        return Repeated(cells, lengths)
    values: list[Any] = []
    repeats: list[int] = []
    for cell, length in zip(cells, lengths, strict=True):
        if isinstance(cell, Repeated):
            values += cell.values
            repeats += cell.repeats
        elif isinstance(cell, (list, np.ndarray)):
            values += cell if isinstance(cell, list) else cell.tolist()
            repeats += [1] * length
        else:
            values.append(cell.item() if isinstance(cell, np.generic) else cell)
            repeats.append(length)
    return Repeated(values, repeats)
