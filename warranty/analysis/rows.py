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
    repeats: Any

    @property
    def rows(self) -> int:
        return len(self.values) if self.repeats is None else int(self.repeats.sum())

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
        return {table: _concatenate(blocks) for table, blocks in self._blocks.items()}


def joined(pieces: Sequence[Columns]) -> Columns:
    """Return several products' rows of one table, end to end."""
    lengths = [next(iter(piece.values())).rows for piece in pieces]
    columns: Columns = {}
    for name in dict.fromkeys(name for piece in pieces for name in piece):
        parts = [
            piece.get(name, Column([None], np.array([length])))
            for piece, length in zip(pieces, lengths, strict=True)
        ]
        if all(part.repeats is None for part in parts):
            columns[name] = Column(np.concatenate([part.values for part in parts]), None)
            continue
        values: list[Any] = []
        for part in parts:
            values += part.values.tolist() if part.repeats is None else part.values
        repeats = [np.ones(p.rows, dtype=int) if p.repeats is None else p.repeats for p in parts]
        columns[name] = Column(values, np.concatenate(repeats))
    return columns


def _concatenate(blocks: list[dict[str, Any]]) -> Columns:
    lengths = [
        next((len(v) for v in block.values() if isinstance(v, _MANY)), 1) for block in blocks
    ]
    columns: Columns = {}
    for name in dict.fromkeys(name for block in blocks for name in block):
        cells: list[Any] = [block.get(name) for block in blocks]
        if all(isinstance(cell, np.ndarray) for cell in cells):
            columns[name] = Column(np.concatenate(cells), None)
            continue
        values: list[Any] = []
        repeats: list[int] = []
        for cell, length in zip(cells, lengths, strict=True):
            plain = cell.tolist() if isinstance(cell, np.ndarray | np.generic) else cell
            values += plain if isinstance(cell, _MANY) else [plain]
            repeats += [1] * length if isinstance(cell, _MANY) else [length]
        columns[name] = Column(values, np.array(repeats, dtype=int))
    return columns
