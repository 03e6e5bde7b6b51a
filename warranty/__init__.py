"""Warranty analytics: from production volumes and claims to reliability, forecasts and reserves.

The names below are the public interface; every module path is private. They load on first use,
so that the command starts quickly.
"""

from importlib import import_module
from typing import Any

__version__ = "2.0.0"

_PUBLIC = {
    "runner.night": ("run",),
    "runner.stages": ("RunResult",),
    "runner.frames": ("analyse",),
    "runner.results": ("read", "Results"),
    "errors": ("RefusedInput",),
    "life.table": ("LifeTable",),
    "life.model": ("LifeModel", "Parametric"),
    "life.fit": ("fit", "Fit"),
    "life.intervals": ("shape_interval",),
    "life.rank_regression": ("rank_regression",),
    "life.nonparametric": ("survival_curve", "actuarial_table"),
    "life.goodness": ("goodness_of_fit",),
    "life.compare": ("compare_groups",),
    "life.summary": ("b_life", "mean_life"),
    "systems.diagram": ("Block", "Leaf"),
    "systems.build": ("build_system",),
    "systems.importance": ("importance",),
    "systems.allocation": ("allocate",),
    "systems.cheapest": ("cheapest",),
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'warranty' has no attribute {name!r}")
    return getattr(import_module(f"warranty.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
