"""Collect one product's results as rows for the marts."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from warranty.notices import Level

_MANY = (list, np.ndarray)


class Column(NamedTuple):
    """Values, and how many rows each fills; None for one each. Names are not copied row by row."""

    values: Any
    repeats: list[int] | None

    @property
    def rows(self) -> int:
        return len(self.values) if self.repeats is None else sum(self.repeats)

    def as_list(self) -> list[Any]:
        values = np.array(self.values, dtype=object)
        return list(values if self.repeats is None else values.repeat(self.repeats))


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

    def tables(self) -> Tables:
        return {
            table: _concatenate([_as_columns(block) for block in blocks])
            for table, blocks in self._blocks.items()
        }


def joined(results: Sequence[Tables], table: str) -> Columns:
    """Return several products' rows of one table, end to end."""
    return _concatenate([tables[table] for tables in results if table in tables])


def _as_columns(block: dict[str, Any]) -> Columns:
    length = next((len(cell) for cell in block.values() if isinstance(cell, _MANY)), 1)

    def column(cell: Any) -> Column:
        if isinstance(cell, np.ndarray):
            return Column(cell, None)
        if isinstance(cell, list):
            return Column(cell, [1] * length)
        return Column([cell.item() if isinstance(cell, np.generic) else cell], [length])

    return {name: column(cell) for name, cell in block.items()}


def _concatenate(pieces: Sequence[Columns]) -> Columns:
    nulls = [Column([None], [next(iter(piece.values())).rows]) for piece in pieces]
    columns: Columns = {}
    for name in dict.fromkeys(name for piece in pieces for name in piece):
        parts = [piece.get(name, null) for piece, null in zip(pieces, nulls, strict=True)]
        if all(part.repeats is None for part in parts):
            columns[name] = Column(np.concatenate([part.values for part in parts]), None)
            continue
        values: list[Any] = []
        repeats: list[int] = []
        for part in parts:
            values += part.values.tolist() if part.repeats is None else part.values
            repeats += [1] * part.rows if part.repeats is None else part.repeats
        columns[name] = Column(values, repeats)
    return columns
