"""The ways in which a simulated fleet can be untidy. Times are months since the first."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from warranty.life.model import LifeModel
from warranty.life.table import Floats

Untidy = Literal[
    "tidy",
    "lots",
    "design-fix",
    "supplier-change",
    "learning",
    "season",
    "shocks",
    "lasting-shocks",
    "campaign",
    "early-mode",
    "late-records",
    "repairs",
    "mix",
    "varied",
]
UNTIDY: tuple[Untidy, ...] = get_args(Untidy)[:-1]
# What the components of a varied fleet are, in turn. The others concern a whole project.
_VARIED = [kind for kind in UNTIDY if kind not in ("tidy", "late-records", "repairs")]
# The share of the build months, at the end, that a new supplier or a new early mode touches.
_RECENT = 8 / 36
_EARLY_MODE_MONTHS = 2.0


@dataclass(frozen=True)
class TrueEffects:
    """What multiplies a component's true hazard, and adds to it."""

    build: Floats  # By month.
    calendar: Floats
    # By build month: a further early mode, as a share of the usual hazard over the warranty.
    early_mode: Floats

    def hazards(self, truth: LifeModel, ages: Floats) -> Floats:
        """Return each build month's cumulative hazard up to the warranty's end, the last age."""
        usual = truth.cumulative_hazard(ages)
        early = usual[-1] * -np.expm1(-ages / _EARLY_MODE_MONTHS)
        return np.outer(self.build, usual) + np.outer(self.early_mode, early)


def kind_of(untidy: Untidy, component: int) -> Untidy:
    return _VARIED[component % len(_VARIED)] if untidy == "varied" else untidy


def draw_effects(kind: Untidy, months: int, reach: int, rng: np.random.Generator) -> TrueEffects:
    """Draw effects for this many months of production, and a calendar of `reach` months."""
    built, month = np.arange(months), np.arange(reach)
    is_recent = built >= round(months * (1 - _RECENT))
    build, calendar, early_mode = np.ones(months), np.ones(reach), np.zeros(months)

    def noise(sigma: float, count: int) -> Floats:
        return rng.lognormal(0, sigma, count)

    def learning(kept_a_doubling: float) -> Floats:
        return kept_a_doubling ** np.log2((built + 1) / (months / 4))

    def season(peak_over_trough: float) -> Floats:
        return peak_over_trough ** (np.cos(2 * np.pi * (month - rng.integers(12)) / 12) / 2)

    match kind:
        case "lots":
            build = noise(0.4, months)
        case "design-fix":
            build = np.where(built >= months // 2, 0.3, 1)
        case "supplier-change":
            build = np.where(is_recent, 2.5, 1)
        case "learning":
            build = learning(0.8)
        case "season":
            calendar = season(2.5)
        case "shocks":
            calendar = noise(0.15, reach)
        case "lasting-shocks":
            calendar = np.exp(0.15 * _lasting(0.8, reach, rng))
        case "campaign":
            calendar = np.where(month == rng.integers(months // 3, months), 4.0, 1)
        case "early-mode":
            early_mode = np.where(is_recent, 0.5, 0)
        case "mix":
            build = noise(0.15, months) * learning(0.9)
            calendar = season(1.5) * noise(0.08, reach)
    return TrueEffects(build, calendar, early_mode)


def _lasting(kept: float, count: int, rng: np.random.Generator) -> Floats:
    """Return standard normals, each of which keeps this share of the one before."""
    values = rng.standard_normal(count)
    for number in range(1, count):
        values[number] = kept * values[number - 1] + np.sqrt(1 - kept**2) * values[number]
    return values
