"""What the analysis of one product is given: life tables and small tables of counts.

No claim row is among them, so this is all that crosses the wire to a cluster.
"""

from dataclasses import dataclass, field
from typing import Any

from warranty.clock import Clock
from warranty.exposure.fleet import Fleet
from warranty.forecast.cost import ClaimTotals
from warranty.life.table import Floats, LifeTable
from warranty.settings import Settings
from warranty.settings.analysis import ComponentOverrides
from warranty.settings.section import name_key

# A staged row of a describing input, with its `source_file` and `source_row`.
InputRow = dict[str, Any]
# Columns of numbers, by name.
Counts = dict[str, Any]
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
    # The age at which its cover ends, grace included; infinite without a warranty.
    limit: float
    # Claims over product volumes count every copy; a ready life table describes one part.
    from_claims: bool
    # Empty where its failures are not collected.
    tables: dict[Group, LifeTable]
    # Failures without a sale date, by their time since production.
    undated: dict[Group, LifeTable] = field(default_factory=dict)
    totals: ClaimTotals = field(default_factory=ClaimTotals)
    cell_failures: Counts | None = None
    usage_failures: Counts | None = None

    @property
    def table(self) -> LifeTable | None:
        return self.tables.get(WHOLE)

    @property
    def copies_in_table(self) -> int:
        """How many copies one unit of its life table stands for."""
        return self.quantity if self.from_claims else 1


@dataclass(frozen=True)
class Field:
    """A product's units, where it has production."""

    clock: Clock
    in_service: dict[Group, Fleet]
    # Where the sales lag and the reporting delay come from: claims, production or given.
    lag_source: str | None
    delay_source: str | None
    has_report_dates: bool
    # Counts by steps, for each kind in sql/core/waits.sql.
    waits: dict[str, Floats]
    cell_units: Counts
    usage_rates: Counts | None
    # Repairs that replaced both of two components.
    together: dict[tuple[str, str], int]


@dataclass(frozen=True)
class Product:
    name: str
    settings: Settings  # With this product's overrides applied.
    components: list[Component]
    inputs: dict[str, list[InputRow]]
    grace: float
    field: Field | None
    # The alert tests of the whole project, which share one false-alarm budget.
    alert_tests: int = 0

    @property
    def limit(self) -> float:
        """The age at which cover ends; infinite without a warranty."""
        return (self.settings.analysis.warranty or float("inf")) + self.grace

    def is_named(self, name: str | None) -> bool:
        """Say whether a setting that may name one product applies to this one."""
        return name is None or name_key(name) == name_key(self.name)

    def rows_of(self, name: str, component: str) -> list[InputRow]:
        """Return an input's rows for a component. The product's own replace the common ones."""
        return own_rows([row for row in self.inputs[name] if row["component"] == component])


def own_rows(rows: list[InputRow]) -> list[InputRow]:
    return [row for row in rows if row["product"]] or rows
