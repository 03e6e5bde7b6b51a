"""What a sampled column holds, and whether that fits one of our columns."""

from dataclasses import dataclass
from statistics import median

from warranty.inputs.dates.text import read_date
from warranty.warehouse.connection import Connection

_YEARS = range(1950, 2100)
# Below this many cells, their variety says little.
_ENOUGH_CELLS = 30
# A warranty in months lies between these. Less is likely in years, and more in days or distance.
_WARRANTY_MONTHS = (6, 240)


@dataclass(frozen=True)
class Contents:
    header: str
    texts: list[str]  # Those that are not blank.
    numbers: list[float]  # Of those, the ones that read as numbers,
    days: list[int]  # and the first days of those that read as dates.

    @classmethod
    def of(cls, connection: Connection, header: str, cells: list[str]) -> "Contents":
        read = connection.execute(
            """select trimmed(cell), number_in(cell, '.')
            from unnest(?::varchar[]) as cells(cell) where not is_blank(cell)""",
            [cells],
        ).fetchall()
        texts = [text for text, _ in read]
        periods = [each.day_first or each.month_first for each in map(read_date, texts)]
        numbers = [number for _, number in read if number is not None]
        return cls(header, texts, numbers, [period[0] for period in periods if period])

    @property
    def are_dates(self) -> bool:
        return len(self.days) > len(self.texts) / 2

    @property
    def are_numbers(self) -> bool:
        return len(self.numbers) > len(self.texts) / 2

    @property
    def are_years(self) -> bool:
        return self.are_numbers and all(number in _YEARS for number in self.numbers)

    @property
    def are_counts(self) -> bool:
        # 1.000 may be a thousand.
        whole = [n for n in self.numbers if n.is_integer()]
        return self.are_numbers and (
            len(whole) > len(self.numbers) / 2 or any(text[-4:-3] == "." for text in self.texts)
        )

    @property
    def variety(self) -> float | None:
        """The share of its cells that differ; None in a small sample."""
        return len(set(self.texts)) / len(self.texts) if len(self.texts) >= _ENOUGH_CELLS else None

    def misfit(self, name: str, kind: str, file_has_dates: bool) -> str | None:
        """Say why it cannot be our column of this name and kind; None if it can."""
        if not self.texts:
            return None
        holds = f'holds values such as "{self.texts[0][:40]}"'
        if kind == "date" and not (self.are_dates or self.are_years):
            # Periods may be plain numbers or codes, but then all of a file's are.
            has_digits = (
                sum(any(map(str.isdigit, text)) for text in self.texts) > len(self.texts) / 2
            )
            return None if has_digits and not file_has_dates else f"{holds}, which are no dates"
        if kind == "whole" and not self.are_counts:
            return f"{holds}, which are no counts"
        if kind == "number" and not self.are_numbers:
            return f"{holds}, which are no numbers"
        if (
            name == "warranty"
            and not _WARRANTY_MONTHS[0] <= median(self.numbers) <= _WARRANTY_MONTHS[1]
        ):
            return f"{holds}, which are hardly months"
        if name in ("claim_id", "serial") and (self.variety or 1) <= 0.1:
            return f"{holds}, which repeat too often to be ids"
        return None
