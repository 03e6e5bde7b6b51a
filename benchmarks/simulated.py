"""Simulated projects cut at the end of production, beside the claims that came afterwards."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from warranty.derive import derived
from warranty.life.table import Floats
from warranty.runner.analyse import analyse
from warranty.runner.questions import staged
from warranty.settings import load_project
from warranty.simulation.project import FIRST_MONTH, Simulation, simulate
from warranty.study.product import Product
from warranty.study.rows import as_list, joined

# 200 components of 36 monthly cohorts. Most have 0.2 to 4% failing in their 24-month warranty.
USUAL = Simulation(
    products=40, components=5, watched=25, failing=0.013, failing_sigma=0.75, two_mode_share=0
)
KEYS = ["product", "component"]


@dataclass(frozen=True)
class CutFleet:
    plan: Simulation
    products: list[Product]  # As they were known when production ended.
    truth: pl.DataFrame
    # All claims and their cost, by component, build month and the month in which they were known.
    claims: pl.DataFrame

    def marts(self, results, **changed):
        """Return the rows of these results by mart, under any changed sections of the settings."""
        return marts_of([_with_settings(product, changed) for product in self.products], results)

    def came(self, months_ahead, keys=KEYS) -> pl.DataFrame:
        """Return the claims and cost that came within so many months."""
        ahead = pl.col("month") - self.plan.months + 1
        is_within = ahead.is_between(1, months_ahead)
        return self.claims.group_by(keys).agg(
            real=pl.col("claims").filter(is_within).sum(),
            real_cost=pl.col("cost").filter(is_within).sum(),
        )

    def triangle(self, product, component) -> Floats:
        """Return a component's known claims by build month and age."""
        months = self.plan.months
        own = self.claims.filter(pl.col("month") < months, product=product, component=component)
        triangle = np.zeros((months, months))
        triangle[own["built"], own["month"] - own["built"]] = own["claims"]
        return triangle


def products_in(folder, as_of=None) -> list[Product]:
    project = load_project(folder, as_of)
    with staged(project) as connection:
        return derived(connection, project.settings)


def marts_of(products, results) -> dict[str, pl.DataFrame]:
    found = analyse(products, results)
    return {
        mart: pl.DataFrame(
            {name: as_list(values) for name, values in joined(found, mart).items()}, strict=False
        )
        for mart in {mart for tables in found for mart in tables if "." not in mart}
    }


def cut_fleet(settings="", **changed) -> CutFleet:
    plan = replace(USUAL, **changed)
    as_of = str((FIRST_MONTH + plan.months).astype("datetime64[D]") - 1)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch) / "fleet"
        simulate(folder, plan)
        with (folder / "warranty.toml").open("a") as file:
            file.write(settings)
        products = products_in(folder, as_of)
        known = "reported" if plan.reporting_delay else "failed"
        claims = (
            pl.scan_csv(folder / "claims.csv")
            .group_by(*KEYS, built=_month("produced"), month=_month(known))
            .agg(claims=pl.len().cast(pl.Int64), cost=pl.col("cost").sum())
            .collect()
        )
        return CutFleet(plan, products, pl.read_csv(folder / "truth.csv"), claims)


def _month(column):
    year, month = (pl.col(column).str.slice(*part).cast(pl.Int64) for part in ((0, 4), (5, 2)))
    return (year - 1970) * 12 + month - 1 - int(FIRST_MONTH.astype(int))


def _with_settings(product, changed):
    settings = product.settings
    sections = {
        name: getattr(settings, name).model_copy(update=keys) for name, keys in changed.items()
    }
    return replace(product, settings=settings.model_copy(update=sections))
