"""A triangle has ages across. A return at age n falls in the nth period after its cohort's."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from warranty.clock import DAYS_IN, as_date, months_in
from warranty.errors import RefusedInput, located
from warranty.inputs.dates import periods
from warranty.inputs.dates.columns import read_dates
from warranty.inputs.dates.headers import period_in
from warranty.inputs.dates.periods import Period
from warranty.inputs.dates.text import read_date
from warranty.inputs.doubts import Doubt
from warranty.inputs.header import Layout, header_words
from warranty.inputs.layouts.across import NOTHING, Table
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection

Cell = tuple[int, int]  # A row's number, and a column's position.

_AGE = re.compile(r"[^\d-]*(\d{1,3})(?:\.0+)?\D*")
_AGE_WORDS = {"mis", "mos", "age", "service", "dev", "development", "lag", "alter", "idade", "edad"}


def has_ages_across(chart: Table, across: list[int], layout: Layout, recipe: Recipe) -> bool:
    """Say whether a chart's headers are ages, where they could be numbered periods too."""
    if recipe.format.across:
        return recipe.format.across == "ages"
    headers = [layout.headers[index] for index in across]
    if "produced" not in layout.columns or not all(map(_is_age, headers)):
        return False
    if any(_AGE_WORDS.intersection(header_words(header)) for header in headers):
        return True
    cohorts = {
        number: read_date(cells[layout.columns["produced"]]) for number, cells in chart.items()
    }
    if any(cohort.is_dated for cohort in cohorts.values()):
        return recipe.format.dates_of("produced") != "numbers"
    # As periods, the first column's returns would come before most of their cohorts were built.
    too_early = [
        number
        for number, cohort in cohorts.items()
        if (cohort.number or 0) > _age(headers[0]) and chart[number][across[0]] not in NOTHING
    ]
    has_returns = any(chart[number][across[0]] != "0" for number in too_early)
    return has_returns and len(too_early) >= len(chart) / 3


def periods_of_return(
    connection: Connection, chart: Table, across: list[int], layout: Layout, recipe: Recipe
) -> dict[Cell, str]:
    """Return the period of each cell that has been reached, as a text."""
    for header in (layout.headers[index] for index in across):
        if not _is_age(header):
            cause = "is no age, such as 3 or MIS 3"
            raise RefusedInput(located(cause, layout.file, layout.header_row, header))
    ages = {index: _age(layout.headers[index]) for index in across}
    cohorts, is_numbered = _cohorts(connection, chart, layout, recipe)
    kind = "period" if is_numbered else _kind_of_age(cohorts, across, layout)
    counted = {
        (number, index): _index(cohort[0], kind) + age
        for number, cohort in cohorts.items()
        for index, age in ages.items()
        if chart[number][index] not in NOTHING
    }
    if len(counted) == len(cohorts) * len(ages):
        # Zeros fill the corner that no cohort has reached, and must not prolong the watch.
        returns = [period for (row, index), period in counted.items() if chart[row][index] != "0"]
        latest = max([*returns, *(_index(cohort[0], kind) for cohort in cohorts.values())])
        counted = {cell: period for cell, period in counted.items() if period <= latest}
    layout.notes.append(f"its headers are ages in {kind}s")
    if counted:
        oldest = max(counted.values()) - min(_index(first, kind) for first, _ in cohorts.values())
        _doubt_missing_ages(max(ages.values()), oldest, kind, layout, recipe)
    return {cell: _as_text(period, kind) for cell, period in counted.items()}


def _is_age(header: str) -> bool:
    return bool(_AGE.fullmatch(header)) and not read_date(header).is_dated


def _age(header: str) -> int:
    return int(re.findall(r"\d+", header)[0])


def _cohorts(
    connection: Connection, chart: Table, layout: Layout, recipe: Recipe
) -> tuple[dict[int, Period], bool]:
    """Return the period of each row that has one. The other rows are totals, or will be refused."""
    if "produced" not in layout.columns or "produced" in layout.parts:
        cause = "has ages across, so it needs each cohort's period in one column"
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    # What there is to say of these dates is said when the unpivoted rows are read.
    silent = replace(layout, notes=[], doubts=[])
    cell = {"produced": f"c{layout.columns['produced']}"}
    column = read_dates(connection, cell, silent, recipe)["produced"]
    texts = connection.execute(f"select source_row, {column.key} from cells").fetchall()
    cohorts = {row: column.periods[t] for row, t in texts if row in chart and t in column.periods}
    return cohorts, bool(column.is_numbered) or not cohorts


def _kind_of_age(cohorts: Mapping[int, Period], across: list[int], layout: Layout) -> str:
    """Return the period that the headers name, or else the cohorts' own."""
    lengths = [end - first for first, end in cohorts.values()]
    starts = sorted({first for first, _ in cohorts.values()})
    gaps = [later - earlier for earlier, later in pairwise(starts)]
    # A single day may label a longer period, which then shows in the gaps.
    days = max(lengths) if max(lengths) > 1 else min(gaps, default=DAYS_IN["month"])
    own = min(DAYS_IN, key=lambda kind: abs(DAYS_IN[kind] - days))
    kind = period_in(layout.headers[across[0]]) or own
    if DAYS_IN[kind] < DAYS_IN[own] and max(lengths) > 1:
        cause = (
            f"has ages in {kind}s for cohorts of a {own}, so no return can be dated; give it as a"
            " `life` table"
        )
        raise RefusedInput(located(cause, layout.file, layout.header_row))
    return kind


def _index(day: int, kind: str) -> int:
    """Return the number of the period that holds a day."""
    if kind in ("period", "day"):
        return day
    if kind == "week":
        return periods.week_around(day)[0] // 7
    return periods.month_index(day) // months_in(kind)


def _as_text(index: int, kind: str) -> str:
    if kind in ("period", "year"):
        return str(index)
    if kind == "day":
        return as_date(index).isoformat()
    if kind == "week":
        return as_date(periods.week_around(7 * index + 6)[0]).strftime("%G-W%V")
    year, number = divmod(index, 12 // months_in(kind))
    return f"{year}-Q{number + 1}" if kind == "quarter" else f"{year}-M{number + 1:02}"


def _doubt_missing_ages(last: int, oldest: int, kind: str, layout: Layout, recipe: Recipe) -> None:
    """Past the last column, the oldest cohorts seem to be watched and never to fail."""
    covered = recipe.warranty
    if covered and kind != "period" and recipe.unit in DAYS_IN:
        covered *= DAYS_IN[recipe.unit] / DAYS_IN[kind]
    if last < oldest and (covered is None or last < round(covered)):
        doubt = Doubt(
            "ages_missing",
            f"its columns stop at {last} {kind}s, but its oldest cohort has reached {oldest}. It"
            " was read as having no later returns",
            "Add the later ages, or end the watch there with warranty under [analysis].",
        )
        layout.doubts.append(doubt)
