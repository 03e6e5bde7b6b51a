"""Write the exports of the simulated example `heat-pumps`: `python data/simulate_heat_pumps.py`.

The constants are the truth that the tutorial sets out to find. Every name is made up.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

SEED = 1
LAST_DAY = pd.Timestamp("2026-06-30")
WARRANTY_MONTHS = 24
DAYS_A_MONTH = 30.4375
MEAN_SALES_LAG_MONTHS = 2.0
MEAN_REPORTING_DELAY_MONTHS = 0.5
INFLATION = 0.06
EUROS_A_POUND = 1.17

# The second source of compressors. Brno uses it most, and is not itself at fault.
BAD_SUPPLIER, GOOD_SUPPLIER = "Tessaro", "Norvik"
BAD_SUPPLIER_FACTOR = 5.0
BAD_SUPPLIER_SHARES = {"Brno": 0.55, "Porto": 0.2}
PLANT_SHARES = {"Brno": 0.45, "Porto": 0.55}

BILLED_IN_POUNDS = 0.25
REJECTED = 0.04  # Further claims, which were no failures.
WITH_LABOUR_LINE = 0.1
PARTLY_CREDITED = 0.02


@dataclass(frozen=True)
class Component:
    name: str
    failing: float  # Within the warranty, before any of the factors below.
    shape: float
    cost: float  # In euros, on the last day.
    winter_peak: float = 1.0  # January over July.
    # The first and last build months that fail at another rate, and its factor.
    builds: tuple[str, str, float] | None = None


@dataclass(frozen=True)
class Product:
    name: str
    first_month: str
    last_month: str
    units_a_month: int
    components: tuple[Component, ...]
    bad_supplier_from: str | None = None


PRODUCTS = (
    Product(
        "HP-8 heat pump",
        "2023-01",
        "2025-06",
        800,
        (
            Component("Compressor", 0.008, 1.4, 1150),
            Component("Control board", 0.010, 0.8, 310, builds=("2024-10", "2024-10", 5.0)),
            Component("Defrost sensor", 0.018, 1.1, 120, winter_peak=4.0),
            Component("Fan motor", 0.010, 2.6, 260),
            Component("Water pump", 0.035, 1.5, 340, builds=("2024-03", "2025-06", 0.3)),
        ),
    ),
    Product(
        "HP-9 heat pump",
        "2025-05",
        "2026-06",
        1000,
        (
            Component("Compressor", 0.008, 1.4, 1250),
            Component("Control board", 0.012, 0.8, 330),
            Component("Defrost sensor", 0.016, 1.1, 120, winter_peak=4.0),
            Component("Fan motor", 0.010, 2.6, 280),
            Component("Water pump", 0.010, 1.5, 340),
        ),
    ),
    Product(
        "WH-200 water heater",
        "2023-01",
        "2026-06",
        1200,
        (
            Component("Compressor", 0.011, 1.1, 680),
            Component("Heating element", 0.012, 2.0, 150),
            Component("Tank", 0.003, 2.4, 900),
            Component("Thermostat", 0.009, 0.7, 95),
        ),
        bad_supplier_from="2025-02",
    ),
)


def days(months: np.ndarray) -> pd.TimedeltaIndex:
    return pd.to_timedelta(months * DAYS_A_MONTH, unit="D")


def build_units(product: Product, rng: np.random.Generator) -> pd.DataFrame:
    """Return a row for each unit: where and when it was built, and when it was installed."""
    months = pd.period_range(product.first_month, product.last_month, freq="M")
    volumes = product.units_a_month * rng.lognormal(0, 0.12, len(months))
    month = months.repeat(volumes.astype(int))
    count = len(month)
    units = pd.DataFrame({"product": product.name, "month": month})
    units["plant"] = rng.choice(list(PLANT_SHARES), count, p=list(PLANT_SHARES.values()))
    units["supplier"] = GOOD_SUPPLIER
    if product.bad_supplier_from:
        is_chosen = rng.random(count) < units["plant"].map(BAD_SUPPLIER_SHARES)
        units.loc[is_chosen & (month >= product.bad_supplier_from), "supplier"] = BAD_SUPPLIER
    built = month.start_time + pd.to_timedelta(rng.random(count) * month.days_in_month, unit="D")
    units["installed"] = built + days(rng.gamma(2, MEAN_SALES_LAG_MONTHS / 2, count))
    return units


def fail(units: pd.DataFrame, component: Component, rng: np.random.Generator) -> pd.DataFrame:
    """Return a row for each failure in warranty. A repaired unit is as it was before."""
    hazard = np.full(len(units), -np.log1p(-component.failing))
    if component.name == "Compressor":
        hazard[units["supplier"] == BAD_SUPPLIER] *= BAD_SUPPLIER_FACTOR
    if component.builds:
        first, last, factor = component.builds
        hazard[units["month"].between(first, last)] *= factor

    # Draw failures at January's rate, then thin them out to the rate of their own season.
    january = np.sqrt(component.winter_peak)
    failures = units.loc[units.index.repeat(rng.poisson(hazard * january))].reset_index(drop=True)
    count = len(failures)
    ages = WARRANTY_MONTHS * rng.random(count) ** (1 / component.shape)
    failures["failed"] = failures["installed"] + days(ages)
    season = january ** np.cos(2 * np.pi * (failures["failed"].dt.dayofyear - 15) / 365.25)

    delays = rng.exponential(MEAN_REPORTING_DELAY_MONTHS, count)
    failures["reported"] = failures["failed"] + days(delays)
    years_ago = (LAST_DAY - failures["failed"]).dt.days / 365.25
    spread = rng.lognormal(-(0.3**2) / 2, 0.3, count)
    failures["euros"] = component.cost * spread / (1 + INFLATION) ** years_ago
    failures["component"] = component.name
    return failures[rng.random(count) < season / january]


def as_ledger(failures: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Return the lines that an accounting system would hold for these failures."""
    rejected = failures.sample(frac=REJECTED, random_state=rng).assign(status="Rejected")
    claims = pd.concat([failures.assign(status="Paid"), rejected])
    claims = claims[claims["reported"].dt.normalize() <= LAST_DAY]
    claims = claims.sort_values("reported", kind="stable", ignore_index=True)
    claims["number"] = 300_001 + claims.index
    in_pounds = rng.random(len(claims)) < BILLED_IN_POUNDS
    claims["currency"] = np.where(in_pounds, "GBP", "EUR")
    claims["amount"] = claims["euros"] / np.where(in_pounds, EUROS_A_POUND, 1)

    labour = claims.sample(frac=WITH_LABOUR_LINE, random_state=rng)
    labour["amount"] *= 0.3
    claims.loc[labour.index, "amount"] *= 0.7
    credits = claims[claims["status"] == "Paid"].sample(frac=PARTLY_CREDITED, random_state=rng)
    credits["amount"] *= -0.25
    return pd.concat([claims, labour, credits]).sort_values("number", kind="stable")


def production_export(units: pd.DataFrame) -> str:
    volumes = units.groupby(["month", "product", "plant", "supplier"]).size().reset_index()
    volumes["month"] = volumes["month"].dt.strftime("%b-%y")
    volumes.columns = ["Build month", "Model", "Plant", "Compressor supplier", "Qty"]
    table = volumes.to_csv(index=False, lineterminator="\n")
    return f"Production by month (simulated data)\n\n{table}Total,,,,{len(units)}\n"


def claims_export(lines: pd.DataFrame) -> str:
    table = pd.DataFrame(
        {
            "Claim no.": lines["number"],
            "Model": lines["product"],
            "Assembly": lines["component"],
            "Build month": lines["month"].dt.strftime("%m.%Y"),
            "Plant": lines["plant"],
            "Compressor supplier": lines["supplier"],
            "In-service date": lines["installed"],
            "Malfunction start": lines["failed"],
            "Date received": lines["reported"],
            "Status": lines["status"],
            "Amount": lines["amount"],
            "Crcy": lines["currency"],
        }
    ).to_csv(
        sep=";",
        decimal=",",
        float_format="%.2f",
        date_format="%d.%m.%Y",
        index=False,
        lineterminator="\n",
    )
    return f"Warranty claims list (simulated data)\nExported on {LAST_DAY:%d.%m.%Y}\n\n{table}"


def exports() -> dict[str, str]:
    """Return each file's text, by its name."""
    rng = np.random.default_rng(SEED)
    fleets = [build_units(product, rng) for product in PRODUCTS]
    failures = [
        fail(units, component, rng)
        for product, units in zip(PRODUCTS, fleets, strict=True)
        for component in product.components
    ]
    return {
        "production.csv": production_export(pd.concat(fleets)),
        "claims.csv": claims_export(as_ledger(pd.concat(failures, ignore_index=True), rng)),
    }


if __name__ == "__main__":
    for name, text in exports().items():
        (Path(__file__).parent / "heat-pumps" / name).write_text(text, encoding="utf-8")
