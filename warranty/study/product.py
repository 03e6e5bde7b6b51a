"""What the analysis of one product is given: its cells and other small tables of counts.

No claim row is among them, so this is all that crosses the wire to a cluster.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from warranty.clock import Clock
from warranty.exposure.fleet import Fleet
from warranty.forecast.cost import ClaimTotals
from warranty.life.table import Floats, LifeTable
from warranty.settings import Settings
from warranty.settings.analysis import ComponentOverrides
from warranty.settings.section import name_key
from warranty.study.attributes import Attributed
from warranty.study.cells import ClaimCells, UnitCells

# A staged row of a describing input, with its `source_file` and `source_row`.
InputRow = dict[str, Any]
# Columns of numbers, by name.
Arrays = dict[str, Any]
# A compared column and one of its values.
Group = tuple[str, str]
WHOLE: Group = ("", "")


@dataclass(frozen=True)
class Component:
    name: str
    subsystem: str | None
    quantity: int
    in_system: bool
    settings: ComponentOverrides
    # The age at which its longest cover ends, grace included; infinite without a warranty.
    limit: float
    # Claims over product volumes count every copy; a ready life table describes one part.
    from_claims: bool
    # Its ready life tables; `exposure.correction` makes them from its cells if it has claims.
    # Empty where its failures are not collected.
    tables: dict[Group, LifeTable]
    # Its ready life table, by the values of all the compared columns, where there are several.
    crossed_tables: dict[tuple[str, ...], LifeTable] = field(default_factory=dict)
    cells: ClaimCells = field(default_factory=ClaimCells.empty)
    totals: ClaimTotals = field(default_factory=ClaimTotals)
    usage_failures: Arrays | None = None
    # The units in service on which it has not failed, where they can be counted cohort by cohort.
    survivors: Fleet | None = None

    @property
    def table(self) -> LifeTable | None:
        return self.tables.get(WHOLE)

    @property
    def own_limit(self) -> float | None:
        """The end of a warranty of its own, which outranks that of the units."""
        return self.limit if self.settings.warranty else None

    @property
    def copies_in_table(self) -> int:
        """How many copies one unit of its life table stands for."""
        return self.quantity if self.from_claims else 1


@dataclass(frozen=True)
class Field:
    """A product's units in the field, where it has production."""

    clock: Clock
    cells: UnitCells
    # Whether the cells' `start` is the sale; else it is the build, and their ages hold any lag.
    counts_from_sale: bool
    # Where the sales lag and the reporting delay come from: claims, production or given.
    lag_source: str | None = None
    delay_source: str | None = None
    has_report_dates: bool = False
    # Counts by steps, for each kind in the model `core.waits`.
    waits: dict[str, Floats] = field(default_factory=dict)
    # The values in the compared columns, for each of the cells' group numbers but 0.
    groups: dict[int, list[str | None]] = field(default_factory=dict)
    usage_rates: Arrays | None = None
    # Repairs that replaced both of two components.
    together: dict[tuple[str, str], int] = field(default_factory=dict)


@dataclass(frozen=True)
class Opening:
    """The last closing date, which the reserve is rolled forward from."""

    day: int
    product: "Product | None"  # As it was known then, if it was in the field.
    booked: float | None  # The reserve that was booked then, if the user gives it.


@dataclass(frozen=True)
class Product:
    name: str
    # With this product's overrides applied, and the longest warranty in force as its warranty.
    settings: Settings
    components: list[Component]
    inputs: dict[str, list[InputRow]]
    grace: float
    field: Field | None
    # The alert tests of the whole project, which share one false-alarm budget.
    alert_tests: int = 0
    predecessor: "Product | None" = None  # The one that its `like` names.
    opening: Opening | None = None
    attributed: Attributed | None = None  # None without `attributes`, or without production.

    @property
    def limit(self) -> float:
        """The age at which cover ends; infinite without a warranty."""
        return (self.settings.analysis.warranty or float("inf")) + self.grace

    @cached_property
    def oldest_age(self) -> float:
        """That any unit has been watched to."""
        return max((each.table.oldest_age for each in self.components if each.table), default=0.0)

    @property
    def warranty_shares(self) -> dict[float, float]:
        """The share of its units under each length of warranty; infinite where there is none."""
        if self.field is None or not self.field.cells.units.sum():
            return {self.limit - self.grace: 1.0}
        cells = self.field.cells
        return {
            round(cover - self.grace, 9): cells.units[cells.cover == cover].sum()
            / cells.units.sum()
            for cover in np.unique(cells.cover[cells.units > 0]).tolist()
        }

    @property
    def next_covers(self) -> dict[float, float]:
        """The share of future units under each cover: as in the latest build period."""
        if self.field is None or not self.field.cells.units.any():
            return {self.limit: 1.0}
        cells = self.field.cells.where(self.field.cells.units > 0)
        latest = cells.where(cells.built == cells.built.max())
        covers, place = np.unique(latest.cover, return_inverse=True)
        shares = np.bincount(place, latest.units) / latest.units.sum()
        return dict(zip(covers.tolist(), shares.tolist(), strict=True))

    @property
    def step_ends(self) -> Floats:
        """How long after the watch each step of the forecast ends."""
        forecast = self.settings.forecast
        return forecast.step * np.arange(1.0, forecast.periods + 1)

    @property
    def planned(self) -> Fleet:
        """The units planned to enter service, by their negative age now."""
        forecast = self.settings.forecast
        plan, periods = forecast.future_units, forecast.periods
        units = np.array(plan[:periods] if isinstance(plan, list) else [plan] * periods, float)
        into_step = 0.5 if self.settings.analysis.ages == "midpoint" else 0.0
        return Fleet(-forecast.step * (np.arange(len(units)) + into_step), units)

    def is_named(self, name: str | None) -> bool:
        """Say whether a setting that may name one product applies to this one."""
        return name is None or name_key(name) == name_key(self.name)

    def rows_of(self, name: str, component: str) -> list[InputRow]:
        """Return an input's rows for a component. The product's own replace the common ones."""
        return own_rows([row for row in self.inputs[name] if row["component"] == component])


def own_rows(rows: list[InputRow]) -> list[InputRow]:
    return [row for row in rows if row["product"]] or rows
