"""What the analysis of one product is given, and what its components become.

All of it is small and can be pickled: this is what crosses the wire to a cluster.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

from warranty.life.fit import Fit
from warranty.life.model import LifeModel, Scaled
from warranty.life.table import LifeTable
from warranty.settings import Settings
from warranty.settings.analysis import ComponentOverrides

# A staged row of a describing input, with its `source_file` and `source_row`.
InputRow = dict[str, Any]
Basis = Literal["claims", "claims with opinion", "opinion", "fmea", "test", "supplied"]


@dataclass(frozen=True)
class Component:
    name: str
    subsystem: str | None
    quantity: int
    in_system: bool
    settings: ComponentOverrides
    # The age at which its cover ends, grace included; infinite without a warranty.
    limit: float
    # None where its failures are not collected.
    table: LifeTable | None
    # Claims over product volumes count every copy; a ready life table describes one part.
    from_claims: bool
    # Life tables by compared column, then by that column's value.
    groups: dict[str, dict[str, LifeTable]] = field(default_factory=dict)


@dataclass(frozen=True)
class Product:
    name: str
    settings: Settings  # With this product's overrides applied.
    components: list[Component]
    # The rows that apply to it, by input: models, blocks, links, experts, fmea, tests and
    # stress_strength.
    inputs: dict[str, list[InputRow]]
    limit: float
    horizons: list[float]


@dataclass(frozen=True)
class Modelled:
    """A component with the life model that systems, forecasts and the report use."""

    component: Component
    model: LifeModel  # Of all its copies in one unit of product, in series.
    basis: Basis
    description: str  # Such as "Weibull" or "two modes, joint".
    # Results past this age are extrapolated.
    observed_to: float
    # The single Weibull fitted to its life table, where it has one.
    fit: Fit | None = None
    # What may stand in for `model`, by name: other roll-ups, or the claims alone.
    alternatives: dict[str, LifeModel] = field(default_factory=dict)
    # Its early and its late mode, of all its copies, where it has two.
    modes: tuple[LifeModel, LifeModel] | None = None

    @property
    def part(self) -> LifeModel:
        """The model of one copy."""
        return Scaled(self.model, copies=1 / self.component.quantity)
