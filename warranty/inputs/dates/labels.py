"""A day may label a month, a quarter or a year. Each product's own sound rows decide."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

from warranty.clock import EPOCH
from warranty.inputs.dates.periods import (
    Period,
    first_day_of,
    is_day,
    is_first_of_month,
    is_month,
    month_index,
)
from warranty.inputs.views import Correction
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.warehouse.connection import Connection, create_table, run_sql, set_variables
from warranty.words import listing

_MONTHS_IN = {"months": 1, "quarters": 3, "years": 12}
_MAX_STRAYS = 0.01
# Of real days, one in fifteen is a month's first or last.
_SUGGESTIVE_SHARE = 0.25
# One or two dates may fall on the last of a month by chance.
_FEWEST_LAST_DAYS = 3
# By a period's months, how many labels so far apart are no accident.
_FEWEST_LABELS = {3: 4, 12: 3}


@dataclass
class _Column:
    """One product's dates in one column of one input."""

    input: str
    name: str
    product: str | None
    setting: str | None
    rows: dict[Period, int] = field(default_factory=dict)  # Those that tell what it means.
    labels: list[Period] = field(default_factory=list)  # Of its other rows too.
    # Whether another of the product's columns shows that months are labelled by their last day.
    may_end_months: bool = False
    months: int = 0  # That each of its labels stands for; 0 if days are days.

    def edge(self) -> str | None:
        """Return "first" or "last", if all but a few of its days lie there in their months."""
        days = {first: rows for (first, end), rows in self.rows.items() if is_day((first, end))}
        fewest_last = 1 if self.may_end_months else _FEWEST_LAST_DAYS
        for edge, offset, fewest in (("first", 0, 1), ("last", 1, fewest_last)):
            at_edge = [rows for day, rows in days.items() if is_first_of_month(day + offset)]
            if len(at_edge) >= fewest and sum(at_edge) >= (1 - _MAX_STRAYS) * sum(days.values()):
                return edge
        return None

    def share_at_edges(self) -> float:
        at_edges = (
            rows
            for label, rows in self.rows.items()
            if is_day(label) and any(map(is_first_of_month, label))
        )
        return sum(at_edges) / sum(self.rows.values())

    def borders(self) -> list[int]:
        """Return the months that its labels start or end before; none if some days are days."""
        labels = [period for period in self.rows if is_day(period) or is_month(period)]
        days = [first for first, end in labels if is_day((first, end))]
        if days and all(is_first_of_month(day + 1) for day in days):
            return sorted({month_index(day + 1) for day in days})
        if days and self.edge() != "first":
            return []
        return sorted({month_index(first) for first, _ in labels if is_first_of_month(first)})

    def phase(self, months: int) -> int | None:
        """Return the month that periods of this length start in, if its labels agree on one."""
        phases = {border % months for border in self.borders()}
        return phases.pop() if len(phases) == 1 else None

    def spacing(self, spared: int = 0) -> int | None:
        """Return 3 or 12, if it has enough labels and they lie so many months apart."""
        borders = self.borders()
        gap = min((later - earlier for earlier, later in pairwise(borders)), default=0)
        is_enough = gap in _FEWEST_LABELS and len(borders) >= _FEWEST_LABELS[gap] - spared
        return gap if is_enough and self.phase(gap) is not None else None

    def periods(self) -> Iterator[tuple[Period, Period]]:
        """Yield each label with the period that it stands for."""
        phase = self.phase(self.months) or 0
        for label in self.labels:
            if is_day(label) or (is_month(label) and self.months > 1):
                start = month_index(label[0]) - (month_index(label[0]) - phase) % self.months
                yield label, (first_day_of(start), first_day_of(start + self.months))


def widen_labels(
    connection: Connection, settings: Settings, files: Sequence[Mapping[str, Any]]
) -> tuple[list[Correction], list[Notice]]:
    dates = sorted({(file["input"], name) for file in files for name in file["reading"]["dates"]})
    columns = [column for each in dates for column in _columns(connection, settings, *each)]
    products = {column.product for column in columns if column.input != "claims"} - {None}
    claims = [column for column in columns if column.input == "claims"]
    is_screened = any(_needs_screening(column, len(products)) for column in claims)
    if is_screened:
        _screen_claims(connection, settings)
        columns = [column for column in columns if column.input != "claims"]
        for name in dict.fromkeys(column.name for column in claims):
            columns += _columns(connection, settings, "claims", name, is_screened)

    only_product = min(products, key=str) if len(products) == 1 else None
    by_product = defaultdict(list)
    for column in columns:
        if column.setting is None:
            by_product[column.product or only_product].append(column)
        else:
            column.months = _MONTHS_IN.get(column.setting, 0)
    found = defaultdict(list)
    for product, own in by_product.items():
        ends_months = any(column.edge() == "last" for column in own)
        for column in own:
            column.may_end_months = ends_months
            column.months = 1 if column.edge() else 0
        if notice := _longer_periods(own) or _doubt_of_longer_periods(own):
            found[notice].append(product)
        for column in own:
            if column.months == 1:
                found[_months_note(column)].append(product)
    notices = [_for_products(notice, found[notice], len(by_product)) for notice in found]
    labelled = [column for column in columns if column.months]
    return _corrections(connection, labelled, is_screened), notices


def _columns(
    connection: Connection,
    settings: Settings,
    input_name: str,
    name: str,
    is_screened: bool = False,
) -> list[_Column]:
    """Return one of an input's date columns, for each product."""
    setting = settings.formats.of(input_name).dates_of(name)
    rows = f"(select *, true as is_telling from named_{input_name} where problem is null)"
    counted = connection.execute(f"""
        select product, {name}_from, {name}_to, count(*) filter (is_telling)
        from {"telling_claims" if is_screened else rows}
        where {name}_from is not null group by all order by all""")
    columns: dict[str | None, _Column] = {}
    for product, first, end, telling_rows in counted.fetchall():
        column = columns.setdefault(product, _Column(input_name, name, product, setting))
        column.labels.append((first, end))
        if telling_rows:
            column.rows[first, end] = telling_rows
    return list(columns.values())


def _needs_screening(column: _Column, products: int) -> bool:
    """Say whether rejected rows, or other products', could hide that a column's days are labels."""
    if column.setting is not None:
        return False
    share = column.share_at_edges()
    return share > 0 if column.product is None and products > 1 else share >= _SUGGESTIVE_SHARE


def _screen_claims(connection: Connection, settings: Settings) -> None:
    as_of = settings.analysis.as_of
    last_day = as_of if isinstance(as_of, date) else date.max
    set_variables(connection, last_telling_day=last_day.toordinal() - EPOCH)
    run_sql(connection, "staging/serial_owners", "staging/telling_claims")


def _longer_periods(columns: list[_Column]) -> Notice | None:
    """Read quarters or years, if production and failures both fall only on their labels."""
    columns = [column for column in columns if column.rows]
    failed = [column for column in columns if column.name == "failed"]
    built = [c for c in columns if c.name == "produced" and c.input in ("production", "nevada")]
    months = failed[0].spacing() if failed else None
    if not months or not built or not built[0].spacing(spared=1):
        return None
    if len({column.phase(months) for column in columns}) > 1:
        return None
    kind = _kind(months)
    remedy = f'Under [formats], set dates = "{kind}" or dates = "months".'
    if not all(column.edge() for column in columns):
        message = (
            f"The dates were read as months, but are all {months} months apart, as {kind} are."
        )
    else:
        message = f"The dates are all {months} months apart, so they were read as whole {kind}."
        for column in columns:
            column.months = months
    return Notice("warning", "dates_as_periods", f"{message} {remedy}")


def _doubt_of_longer_periods(columns: list[_Column]) -> Notice | None:
    """Batches may well be built once a quarter, so one such column alone is only doubted."""
    for column in columns:
        # A few failures may be three months apart by chance.
        is_listed_in_full = column.input != "claims" or len(column.rows) >= 2 * _FEWEST_LABELS[3]
        if column.edge() and is_listed_in_full and (months := column.spacing()):
            message = (
                f"The {column.name} dates in {column.input} were read as months, but are all"
                f" {months} months apart. Under [formats], set dates.{column.name} ="
                f' "{_kind(months)}" if each labels one of those, or else "months".'
            )
            return Notice("warning", "dates_as_periods", message)
    return None


def _kind(months: int) -> str:
    return next(kind for kind, length in _MONTHS_IN.items() if length == months)


def _months_note(column: _Column) -> Notice:
    message = (
        f"Every {column.name} date in {column.input} is the {column.edge()} of a month, so each was"
        f' read as that whole month. If they are days, set dates = "days" under'
        f" [formats.{column.input}]."
    )
    return Notice("note", "dates_as_months", message)


def _for_products(notice: Notice, products: list[str | None], all_products: int) -> Notice:
    named = [product for product in products if product]
    if len(products) == all_products or not named:
        return notice
    return Notice(notice.level, notice.topic, f"For {listing(named)}: {notice.message}")


def _corrections(
    connection: Connection, columns: list[_Column], is_screened: bool
) -> list[Correction]:
    rows = [
        (column.input, column.name, column.product, *label, *period)
        for column in columns
        for label, period in column.periods()
    ]
    types = dict.fromkeys(("input", "name"), "varchar") | {"product": "product_name"}
    types |= dict.fromkeys(("label_from", "label_to", "first_day", "end_day"), "integer")
    create_table(connection, "labelled_periods", types, rows)
    corrections = []
    for input_name, name in sorted({(column.input, column.name) for column in columns}):
        labels, product, join = f"{name}_labels", "products.name", ""
        if is_screened and input_name == "claims":
            owner = f"{name}_owner"
            product = f"coalesce({product}, {owner}.product)"
            join = f"left join serial_owners as {owner} on {owner}.serial_key = upper(rows.serial)"
        join += f"""
            left join (from labelled_periods where input = '{input_name}' and name = '{name}')
                as {labels} on {labels}.product is not distinct from {product}
                and {labels}.label_from = rows.{name}_from and {labels}.label_to = rows.{name}_to"""
        values = {
            f"{name}_from": f"coalesce({labels}.first_day, rows.{name}_from)",
            f"{name}_to": f"coalesce({labels}.end_day, rows.{name}_to)",
        }
        corrections.append(Correction(input_name, values, join))
    return corrections
