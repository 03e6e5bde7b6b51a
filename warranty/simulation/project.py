"""Write a simulated project: production, claims, and the truth behind them."""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import polars as pl

from warranty.errors import RefusedInput
from warranty.life.table import Floats
from warranty.simulation.truth import KINDS, Truth, draw_truth

_FIRST_MONTH = np.datetime64("2021-01")
_PARTS = ("pump fan valve board sensor motor seal relay bearing display heater switch").split()  # noqa: SIM905
_BAD_BATCH_FACTOR = 4
_KM_A_MONTH, _KM_SIGMA = 1500, 0.5


@dataclass(frozen=True)
class Simulation:
    products: int = 3
    components: int = 8
    months: int = 36  # Of production.
    watched: int = 0  # Further months of claims.
    units: int = 5000  # Of each product, each month.
    warranty: int = 24
    failing: float = 0.01  # The share of a typical component that fails within warranty.
    two_mode_share: float = 0.25
    sales_lag: float = 0.0  # Mean months.
    reporting_delay: float = 0.0
    usage_limit: float = 0.0
    bad_batches: int = 0  # For each product.
    daily: bool = False
    serials: bool = False
    seed: int = 0


def simulate(folder: Path, plan: Simulation) -> int:
    """Write the project, and return its number of claims."""
    if folder.exists() and any(folder.iterdir()):
        raise RefusedInput(f"{folder}: is not empty, and nothing in it will be overwritten")
    folder.mkdir(parents=True, exist_ok=True)
    rng, claims, truths = np.random.default_rng(plan.seed), 0, []
    with (
        (folder / "production.csv").open("wb") as production,
        (folder / "claims.csv").open("wb") as claim_file,
    ):
        for number in range(plan.products):
            fleet = _Fleet(f"SIM-{number + 1:02}", plan, rng)
            fleet.production().write_csv(production, include_header=number == 0)
            described = fleet.components()
            rows = pl.concat(fleet.claims(**each) for each in described)
            rows = rows.with_row_index("claim_id", claims + 1)
            rows.write_csv(claim_file, include_header=number == 0)
            claims += rows.height
            truths += [fleet.truth_row(**each) for each in described]
    pl.DataFrame(truths, infer_schema_length=None).write_csv(folder / "truth.csv")
    (folder / "warranty.toml").write_text(_settings(plan), encoding="utf-8")
    return claims


class _Fleet:
    """One product. Times are months since the first, as fractions."""

    def __init__(self, name: str, plan: Simulation, rng: np.random.Generator) -> None:
        self.name, self.plan, self.rng = name, plan, rng
        self.end = plan.months + plan.watched
        self.count = plan.months * plan.units
        # Only with serial numbers do units have dates of their own before they fail.
        self.own_dates = self._dates_of(np.arange(self.count)) if plan.serials else None

    def production(self) -> pl.DataFrame:
        plan = self.plan
        if self.own_dates:
            produced, sold = self.own_dates
            columns = {
                "serial": self._serials(np.arange(self.count)),
                "produced": self._written(produced),
            }
            rows = pl.DataFrame(columns | ({"sold": self._written(sold)} if plan.sales_lag else {}))
        else:
            days = np.arange(_FIRST_MONTH, _FIRST_MONTH + plan.months + 1).astype("datetime64[D]")
            steps = np.diff(days).astype(int) if plan.daily else np.ones(plan.months, dtype=int)
            edges = np.concatenate(
                [month + np.arange(n) / n for month, n in enumerate(steps)] + [[plan.months]]
            )
            units = np.diff(np.ceil(edges * plan.units - 0.5)).astype(int)
            rows = pl.DataFrame(
                {"produced": self._written((edges[1:] + edges[:-1]) / 2), "units": units}
            )
        return rows.select(pl.lit(self.name).alias("product"), pl.all())

    def components(self) -> list[dict]:
        plan, rng = self.plan, self.rng
        described = []
        for number in range(plan.components):
            turn, part = divmod(number, len(_PARTS))
            two_mode = int((number + 1) * plan.two_mode_share)
            kind = (
                KINDS[2 - two_mode % 2]
                if two_mode > int(number * plan.two_mode_share)
                else KINDS[0]
            )
            failing = min(plan.failing * rng.lognormal(-0.125, 0.5), 0.9)
            described.append(
                {
                    "component": _PARTS[part] + f" {turn + 1}" * (turn > 0),
                    "truth": draw_truth(kind, failing, plan.warranty, rng),
                    "mean_cost": round(rng.lognormal(4.5, 0.6)),
                    "bad_month": int(rng.integers(max(plan.months - 6, 1)))
                    if number < plan.bad_batches
                    else None,
                }
            )
        return described

    def truth_row(
        self, component: str, truth: Truth, mean_cost: float, bad_month: int | None
    ) -> dict:
        return {
            "product": self.name,
            "component": component,
            **asdict(truth),
            "failing_in_warranty": 1 - truth.reliability(self.plan.warranty)[0],
            "mean_cost": mean_cost,
            "bad_build_month": None if bad_month is None else str(_FIRST_MONTH + bad_month),
        }

    def claims(
        self, component: str, truth: Truth, mean_cost: float, bad_month: int | None
    ) -> pl.DataFrame:
        plan, rng = self.plan, self.rng
        ages = plan.warranty * np.linspace(0, 1, 4000) ** 4
        hazard = truth.cumulative_hazard(ages)
        factor = np.where(np.arange(plan.months) == bad_month, _BAD_BATCH_FACTOR, 1)
        failing = -np.expm1(-factor * hazard[-1])
        counts = rng.binomial(plan.units, failing)
        month = np.repeat(np.arange(plan.months), counts)
        unit = month * plan.units + np.concatenate(
            [rng.choice(plan.units, n, replace=False) for n in counts]
        )
        age = np.interp(
            -np.log1p(-rng.random(len(unit)) * failing[month]) / factor[month], hazard, ages
        )
        produced, sold = (
            (dates[unit] for dates in self.own_dates) if self.own_dates else self._dates_of(unit)
        )
        reported = sold + age + rng.exponential(plan.reporting_delay, len(unit))
        usage = age * _KM_A_MONTH * rng.lognormal(0, _KM_SIGMA, len(unit))
        columns = {
            "component": pl.repeat(component, len(unit), eager=True),
            "serial": self._serials(unit) if plan.serials else None,
            "produced": None if plan.serials else self._written(produced),
            "sold": self._written(sold) if plan.sales_lag and not plan.serials else None,
            "failed": self._written(sold + age),
            "reported": self._written(reported) if plan.reporting_delay else None,
            "usage": usage.round().astype(int) if plan.usage_limit else None,
            "cost": (mean_cost * rng.lognormal(-0.08, 0.4, len(unit))).round(2),
        }
        rows = pl.DataFrame(
            {name: values for name, values in columns.items() if values is not None}
        )
        is_claimed = (reported < self.end) & (usage <= (plan.usage_limit or np.inf))
        return rows.filter(is_claimed).select(pl.lit(self.name).alias("product"), pl.all())

    def _dates_of(self, unit: np.ndarray) -> tuple[Floats, Floats]:
        produced = (unit + 0.5) / self.plan.units
        return produced, produced + self.rng.gamma(2, self.plan.sales_lag / 2, len(unit))

    def _serials(self, unit: np.ndarray) -> pl.Series:
        return f"{self.name}-" + pl.Series(unit).cast(pl.String).str.zfill(8)

    def _written(self, times: Floats) -> pl.Series:
        """Return days or months as text; null for what lies past the end."""
        months = np.arange(_FIRST_MONTH, _FIRST_MONTH + self.end + 1)
        if self.plan.daily:
            days = months.astype("datetime64[D]")
            labels, at = (
                np.arange(days[0], days[-1] + 1),
                np.interp(times, np.arange(len(days)), (days - days[0]).astype(int)),
            )
        else:
            labels, at = months, np.minimum(times, self.end)
        return pl.Series([*map(str, labels[:-1]), None], dtype=pl.String).gather(at.astype(int))


def _settings(plan: Simulation) -> str:
    as_of = (_FIRST_MONTH + plan.months + plan.watched).astype("datetime64[D]") - 1
    usage = f"\n[usage]\nunit = 'km'\nlimit = {plan.usage_limit:.0f}\n" * bool(plan.usage_limit)
    return f"""# Simulated data, from seed {plan.seed}. truth.csv holds the true lives.

[analysis]
title = "A simulated fleet"
unit = "month"
as_of = {as_of}
warranty = {plan.warranty}
horizons = [{plan.warranty / 2:g}, {plan.warranty}]

[inputs]
production = "production.csv"
claims = "claims.csv"
{usage}"""
