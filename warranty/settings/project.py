"""The whole of `warranty.toml`, and the project folder that holds it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pydantic import Field

from warranty.settings.analysis import (
    Alerts,
    Analysis,
    ComponentOverrides,
    Forecast,
    Modes,
    ProductOverrides,
    Usage,
    Wait,
)
from warranty.settings.costs import Costs, Ledger
from warranty.settings.design import DesignSettings
from warranty.settings.evidence import EvidenceSettings
from warranty.settings.reading import ReadingSettings
from warranty.settings.running import RunningSettings
from warranty.settings.section import name_key

Overrides = TypeVar("Overrides")
NO_OVERRIDES = ComponentOverrides()


class Settings(ReadingSettings, RunningSettings, EvidenceSettings, DesignSettings):
    analysis: Analysis = Analysis()
    modes: Modes = Modes()
    sales_lag: Wait = Wait()
    reporting_delay: Wait = Wait()
    usage: Usage = Usage()
    forecast: Forecast = Forecast()
    costs: Costs = Costs()
    ledger: Ledger = Ledger()
    alerts: Alerts = Alerts()
    products: dict[str, ProductOverrides] = Field(default_factory=dict)
    components: dict[str, ComponentOverrides] = Field(default_factory=dict)

    def for_product(self, name: str) -> "Settings":
        """Return these settings with the product's overrides written into them."""
        given = {key: value for key, value in self.overrides_of(name) if value is not None}

        def keys_of(section: type) -> dict[str, object]:
            return {key: given[key] for key in given if key in section.__annotations__}

        return self.model_copy(
            update={
                "analysis": self.analysis.model_copy(update=keys_of(Analysis)),
                "forecast": self.forecast.model_copy(update=keys_of(Forecast)),
                **{key: given[key].over(getattr(self, key)) for key in keys_of(Settings)},
            }
        )

    def overrides_of(self, product: str) -> ProductOverrides:
        return _named(self.products, product) or ProductOverrides()

    def for_component(self, name: str) -> ComponentOverrides:
        return _named(self.components, name) or NO_OVERRIDES


@dataclass(frozen=True)
class Project:
    folder: Path
    settings: Settings

    def out(self, chosen: str | Path | None = None) -> Path:
        return out_folder(self.folder, chosen)


def out_folder(project: Path, chosen: str | Path | None) -> Path:
    return Path(chosen).expanduser().resolve() if chosen else project / "out"


def _named(tables: dict[str, Overrides], name: str) -> Overrides | None:
    return next((table for key, table in tables.items() if name_key(key) == name_key(name)), None)
