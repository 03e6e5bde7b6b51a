"""Collect one product's results as rows for the marts."""

from collections import defaultdict
from typing import Any

import numpy as np

from warranty.notices import Level

Columns = dict[str, Any]
Tables = dict[str, Columns]


class Rows:
    """Rows by table. A name without a schema is a mart."""

    def __init__(self, product: str) -> None:
        self.product = product
        self._blocks: dict[str, list[Columns]] = defaultdict(list)

    def add(self, table: str, /, **columns: Any) -> None:
        """Add one row of scalars, or many where some columns are arrays or lists.

        `product` is filled in. A column left out, None, NaN and infinity are all null.
        """
        self._blocks[table].append({"product": self.product, **columns})

    def notice(self, level: Level, topic: str, message: str, component: str | None = None) -> None:
        self.add("notices", level=level, topic=topic, message=message, component=component)

    def tables(self) -> Tables:
        """Return each table's columns: arrays of numbers, or lists."""
        return {table: _concatenate(blocks) for table, blocks in self._blocks.items()}


def _concatenate(blocks: list[Columns]) -> Columns:
    lengths = [next((len(v) for v in block.values() if _is_many(v)), 1) for block in blocks]
    columns: Columns = {}
    for name in dict.fromkeys(name for block in blocks for name in block):
        values = [block.get(name) for block in blocks]
        if all(isinstance(value, np.ndarray) for value in values):
            columns[name] = np.concatenate(values)
            continue
        columns[name] = column = []
        for value, length in zip(values, lengths, strict=True):
            plain = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
            column.extend(plain if _is_many(value) else [plain] * length)
    return columns


def _is_many(value: Any) -> bool:
    return isinstance(value, list | np.ndarray)
