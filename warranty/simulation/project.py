"""Write a simulated project: production, claims, and the truth behind them."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import get_args

import numpy as np
import polars as pl

from warranty.errors import RefusedInput
from warranty.life.optimise import Index
from warranty.life.table import Floats
from warranty.simulation.attributes import BAD_SUPPLIER, BAD_SUPPLIER_FACTOR, NAMES, UnitAttributes
from warranty.simulation.truth import KINDS, Truth, draw_truth
from warranty.simulation.untidy import TrueEffects, Untidy, draw_effects, kind_of

FIRST_MONTH = np.datetime64("2021-01")
_PARTS = ("pump fan valve board sensor motor seal relay bearing display heater switch").split()  # noqa: SIM905
_BAD_BATCH_FACTOR = 4
_REPAIRS_A_UNIT = 0.5, 1.5
# Shares of the warranty, close together where a falling hazard is steep.
_AGE_GRID = np.linspace(0, 1, 4000) ** 4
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
    failing_sigma: float = 0.5  # Of that share's logarithm, among components.
    two_mode_share: float = 0.25
    sales_lag: float = 0.0  # Mean months.
    reporting_delay: float = 0.0
    usage_limit: float = 0.0
    bad_batches: int = 0  # For each product.
    untidy: Untidy = "tidy"
    shared_calendar: bool = False  # A product's components have the same seasons and shocks.
    inflation: float = 0.0  # Of costs, a year.
    cost_growth: float = 0.0  # Of a claim's cost, over the ages of the warranty.
    daily: bool = False
    serials: bool = False
    attributes: int = 0  # How many of supplier, plant, dealer, shift and region the units have.
    dealers: int = 40
    bad_suppliers: int = 0  # Each product's last components, of which one supplier's fail more.
    seed: int = 0

    @property
    def first_recorded(self) -> int:
        """The first month that the claims cover."""
        return self.months // 2 if self.untidy == "late-records" else 0


@dataclass(frozen=True)
class _Component:
    name: str
    truth: Truth
    mean_cost: float
    bad_month: int | None
    untidy: Untidy
    effects: TrueEffects
    has_bad_supplier: bool


def simulate(folder: Path, plan: Simulation) -> int:
    """Write the project, and return its number of claims."""
    if plan.untidy not in get_args(Untidy):
        raise RefusedInput(f'untidy: "{plan.untidy}" is not one of {", ".join(get_args(Untidy))}')
    if plan.bad_suppliers and not plan.attributes:
        plan = replace(plan, attributes=3)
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
            rows = pl.concat(fleet.claims(each) for each in described)
            rows = rows.with_row_index("claim_id", claims + 1)
            rows.write_csv(claim_file, include_header=number == 0)
            claims += rows.height
            truths += [fleet.truth_row(each) for each in described]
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
        self.own_dates: tuple[Floats, Floats] | None = None
        if plan.serials:
            self.own_dates = self._dates_of(np.arange(self.count))
        self.attributes: UnitAttributes | None = None
        if plan.attributes:
            self.attributes = UnitAttributes(self.count, plan.attributes, plan.dealers, rng)

    def production(self) -> pl.DataFrame:
        plan = self.plan
        if self.own_dates:
            produced, sold = self.own_dates
            columns = {
                "serial": self._serials(np.arange(self.count)),
                "produced": self._written(produced),
            }
            rows = pl.DataFrame(columns | ({"sold": self._written(sold)} if plan.sales_lag else {}))
            if self.attributes:
                rows = rows.with_columns(**self.attributes.of(np.arange(self.count)))
        elif self.attributes:
            unit = np.arange(self.count)
            month = self._written((unit + 0.5) / plan.units)
            rows = pl.DataFrame({"produced": month, **self.attributes.of(unit)})
            rows = rows.group_by(pl.all()).len("units").sort(pl.all())
        else:
            days = np.arange(FIRST_MONTH, FIRST_MONTH + plan.months + 1).astype("datetime64[D]")
            steps = np.diff(days).astype(int) if plan.daily else np.ones(plan.months, dtype=int)
            edges = np.concatenate(
                [month + np.arange(n) / n for month, n in enumerate(steps)] + [[plan.months]]
            )
            units = np.diff(np.ceil(edges * plan.units - 0.5)).astype(int)
            rows = pl.DataFrame(
                {"produced": self._written((edges[1:] + edges[:-1]) / 2), "units": units}
            )
        return rows.select(pl.lit(self.name).alias("product"), pl.all())

    def components(self) -> list[_Component]:
        plan, rng = self.plan, self.rng
        described: list[_Component] = []
        for number in range(plan.components):
            turn, part = divmod(number, len(_PARTS))
            truth = draw_truth(self._kind_of_life(number), self._failing(), plan.warranty, rng)
            mean_cost = round(rng.lognormal(4.5, 0.6))
            bad_month = None
            if number < plan.bad_batches:
                bad_month = int(rng.integers(max(plan.months - 6, 1)))
            untidy = kind_of(plan.untidy, number)
            effects = draw_effects(untidy, plan.months, self.end + 1, rng)
            if plan.shared_calendar and described:
                effects = replace(effects, calendar=described[0].effects.calendar)
            name = f"{_PARTS[part]} {turn + 1}" if turn else _PARTS[part]
            is_last = number >= plan.components - plan.bad_suppliers
            described.append(
                _Component(name, truth, mean_cost, bad_month, untidy, effects, is_last)
            )
        return described

    def truth_row(self, component: _Component) -> dict:
        truth, bad_month = component.truth, component.bad_month
        return {
            "product": self.name,
            "component": component.name,
            **asdict(truth),
            "failing_in_warranty": 1 - truth.reliability(self.plan.warranty)[0],
            "mean_cost": component.mean_cost,
            "bad_build_month": None if bad_month is None else str(FIRST_MONTH + bad_month),
            "untidy": component.untidy,
            "bad_supplier": BAD_SUPPLIER if component.has_bad_supplier else None,
        }

    def claims(self, component: _Component) -> pl.DataFrame:
        plan, rng = self.plan, self.rng
        failures = self._tidy_failures if component.untidy == "tidy" else self._untidy_failures
        unit, age, produced, sold = failures(component)
        reported = sold + age + rng.exponential(plan.reporting_delay, len(unit))
        usage = age * _KM_A_MONTH * rng.lognormal(0, _KM_SIGMA, len(unit))
        years_left = (plan.months - sold - age) / 12
        trend = (1 + plan.cost_growth) ** (age / plan.warranty) / (1 + plan.inflation) ** years_left
        columns = {
            "component": pl.repeat(component.name, len(unit), eager=True),
            "serial": self._serials(unit) if plan.serials else None,
            "produced": None if plan.serials else self._written(produced),
            "sold": self._written(sold) if plan.sales_lag and not plan.serials else None,
            "failed": self._written(sold + age),
            "reported": self._written(reported) if plan.reporting_delay else None,
            "usage": usage.round().astype(int) if plan.usage_limit else None,
            "cost": (component.mean_cost * trend * rng.lognormal(-0.08, 0.4, len(unit))).round(2),
        }
        if self.attributes and not plan.serials:
            columns |= self.attributes.of(unit)
        rows = pl.DataFrame(
            {name: values for name, values in columns.items() if values is not None}
        )
        is_claimed = (reported < self.end) & (usage <= (plan.usage_limit or np.inf))
        is_claimed &= sold + age >= plan.first_recorded
        if self.attributes and component.has_bad_supplier:
            is_claimed &= self.attributes.still_fails(unit)
        return rows.filter(is_claimed).select(pl.lit(self.name).alias("product"), pl.all())

    def _kind_of_life(self, number: int) -> str:
        """Spread the two-mode components evenly, and take their kinds in turn."""
        before, with_it = (int(count * self.plan.two_mode_share) for count in (number, number + 1))
        return KINDS[2 - with_it % 2] if with_it > before else KINDS[0]

    def _failing(self) -> float:
        plan = self.plan
        if plan.untidy == "repairs":
            return -np.expm1(-self.rng.uniform(*_REPAIRS_A_UNIT))
        sigma = plan.failing_sigma
        return min(plan.failing * self.rng.lognormal(-(sigma**2) / 2, sigma), 0.9)

    def _tidy_failures(self, component: _Component) -> tuple[Index, Floats, Floats, Floats]:
        """Return each failed unit, its age, and when it was produced and sold."""
        plan, rng = self.plan, self.rng
        ages, factor = plan.warranty * _AGE_GRID, self._batch_factors(component)
        hazard = component.truth.cumulative_hazard(ages)
        failing = -np.expm1(-factor * hazard[-1])
        counts = rng.binomial(plan.units, failing)
        month = np.repeat(np.arange(plan.months), counts)
        unit = month * plan.units + np.concatenate(
            [rng.choice(plan.units, n, replace=False) for n in counts]
        )
        age = np.interp(
            -np.log1p(-rng.random(len(unit)) * failing[month]) / factor[month], hazard, ages
        )
        return unit, age, *self._dates_of(unit)

    def _untidy_failures(self, component: _Component) -> tuple[Index, Floats, Floats, Floats]:
        """Let units fail again and again at the calendar's highest rate, and thin that out."""
        plan, rng, effects = self.plan, self.rng, component.effects
        ages, highest = plan.warranty * _AGE_GRID, effects.calendar.max()
        hazards = effects.hazards(component.truth, ages) * self._batch_factors(component)[:, None]
        counts = rng.poisson(plan.units * highest * hazards[:, -1])
        age = np.concatenate(
            [
                np.interp(rng.random(n) * h[-1], h, ages)
                for n, h in zip(counts, hazards, strict=True)
            ]
        )
        month = np.repeat(np.arange(plan.months), counts)
        unit = month * plan.units + rng.integers(plan.units, size=len(month))
        distinct, place = np.unique(unit, return_inverse=True)
        produced, sold = (dates[place] for dates in self._dates_of(distinct))
        calendar = effects.calendar[np.minimum(sold + age, self.end).astype(int)]
        kept = np.flatnonzero(rng.random(len(unit)) * highest < calendar)
        if component.untidy != "repairs":
            kept = kept[np.argsort(age[kept])]
            kept = kept[np.unique(unit[kept], return_index=True)[1]]
        return unit[kept], age[kept], produced[kept], sold[kept]

    def _batch_factors(self, component: _Component) -> Floats:
        factors = np.where(np.arange(self.plan.months) == component.bad_month, _BAD_BATCH_FACTOR, 1)
        return factors * BAD_SUPPLIER_FACTOR if component.has_bad_supplier else factors

    def _dates_of(self, unit: Index) -> tuple[Floats, Floats]:
        if self.own_dates:
            return self.own_dates[0][unit], self.own_dates[1][unit]
        produced = (unit + 0.5) / self.plan.units
        return produced, produced + self.rng.gamma(2, self.plan.sales_lag / 2, len(unit))

    def _serials(self, unit: np.ndarray) -> pl.Series:
        return f"{self.name}-" + pl.Series(unit).cast(pl.String).str.zfill(8)

    def _written(self, times: Floats) -> pl.Series:
        """Return days or months as text; null for what lies past the end."""
        months = np.arange(FIRST_MONTH, FIRST_MONTH + self.end + 1)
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
    as_of = (FIRST_MONTH + plan.months + plan.watched).astype("datetime64[D]") - 1
    usage, records = "", ""
    if plan.usage_limit:
        usage = f"\n[usage]\nunit = 'km'\nlimit = {plan.usage_limit:.0f}\n"
    if plan.first_recorded:
        records = f"claims_from = {FIRST_MONTH + plan.first_recorded}-01\n"
    attributes = f"attributes = {list(NAMES[: plan.attributes])}\n" if plan.attributes else ""
    return f"""# Simulated data, from seed {plan.seed}. truth.csv holds the true lives.

[analysis]
title = "A simulated fleet"
unit = "month"
as_of = {as_of}
warranty = {plan.warranty}
horizons = [{plan.warranty / 2:g}, {plan.warranty}]
{records}{attributes}
[inputs]
production = "production.csv"
claims = "claims.csv"
{usage}"""
