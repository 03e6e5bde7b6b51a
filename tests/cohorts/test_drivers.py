"""The user's attributes: kept in the facts, and searched for the values that drive failures."""

import numpy as np
import pandas as pd
from lifelines import CoxPHFitter
from pytest import approx
from scipy import stats

from benchmarks import causes
from tests.partial_runs import statistics
from tests.projects import analyse, as_csv, write_project

MONTHS = [f"2023-{month:02}" for month in range(1, 13)]


def project(folder, attributes, production, claims):
    return write_project(
        folder,
        f"[analysis]\nwarranty = 24\nattributes = {attributes}",
        production=as_csv(*production),
        claims=as_csv(*claims),
    )


def test_a_ratio_and_its_interval_by_hand(tmp_path):
    production = "produced,units,Supplier", [("2023-01", 2000, "a"), ("2023-01", 8000, "b")]
    rows = [("pump", "2023-01", "2023-06", count, name) for name, count in (("a", 30), ("b", 40))]
    claims = "component,produced,failed,count,supplier", rows
    found = statistics(project(tmp_path, ["Supplier"], production, claims))

    a = found.row("from marts.drivers where value = 'a'")
    # 30 in 2,000 against 40 in 8,000. Given all 70, those of "a" are binomial.
    assert (a["observed"], a["expected"], a["ratio"]) == (30, approx(10), approx(3))
    shares = stats.binomtest(30, 70).proportion_ci()
    assert [a["lower"], a["upper"]] == approx([4 * share / (1 - share) for share in shares])
    assert found.tuples("select value from marts.drivers where is_significant") == [("a",)]


def test_a_bad_supplier_is_named_and_the_plant_that_uses_it_is_not():
    found = causes.drivers_named(8, seed=1)

    assert found["suppliers"] >= 4
    assert found["supplier named"] >= 0.85
    assert found["plant named"] <= 1 / 8


def test_a_dealer_who_sold_a_bad_month_is_no_driver_and_a_claims_own_value_is_shown(tmp_path):
    rng, production, claims = np.random.default_rng(2), [], []
    for number, built in enumerate(MONTHS):
        is_bad = built == "2023-04"
        for dealer, units in (
            ("North", 4500 if is_bad else 500),
            ("South", 500 if is_bad else 4500),
        ):
            production.append((built, units, dealer))
            for failed in MONTHS[number + 1 :]:
                for symptom, rate in (("noise", 1e-3), ("leak", 4e-3 if is_bad else 2e-4)):
                    count = rng.poisson(units * rate)
                    claims += [("pump", built, failed, count, dealer, symptom)] if count else []
    found = statistics(
        project(
            tmp_path,
            ["dealer", "symptom"],
            ("produced,units,dealer", production),
            ("component,produced,failed,count,dealer,symptom", claims),
        )
    )

    assert found.rows("from marts.drivers where is_significant") == []
    assert found.tuples("select kind, month(period), driver_value from marts.alerts") == [
        ("cohort", 4, None)
    ]
    leak = found.row("from marts.alert_values where is_significant and not is_of_units")
    assert leak["value"] == "leak"
    assert (leak["share"], leak["other_share"]) == (approx(0.8, abs=0.07), approx(1 / 6, abs=0.07))


def test_the_examples_alert_names_its_supplier(heat_pumps):
    drivers = "select component, attribute, value from marts.drivers where is_significant"

    assert set(heat_pumps.tuples(drivers)) == {
        ("Compressor", "Compressor supplier", "Tessaro"),
        (None, "Compressor supplier", "Tessaro"),
    }
    ranked = heat_pumps.tuples("select component, driver_value from marts.alerts order by rank")
    assert ranked == [("Compressor", "Tessaro"), ("Control board", None)]


def test_attributes_reach_the_facts_and_no_other_column_does(tmp_path):
    hostile = "x'); drop table t; --"
    production = (
        "serial,produced,Plant,Owner",
        [(f"S{n}", "2023-01", hostile if n < 3 else "Ulm", "private") for n in range(10)],
    )
    claims = (
        "serial,component,failed,dealer,Owner",
        [("S1", "pump", "2023-05", "D1", "private"), ("S7", "pump", "2023-06", "D2", "private")],
    )
    results = analyse(project(tmp_path, ["Plant", "dealer"], production, claims))

    facts = "select serial, Plant, dealer from marts.claim_facts order by serial"
    assert results.tuples(facts) == [("S1", hostile, "D1"), ("S7", "Ulm", "D2")]
    built = "select Plant, sum(units) from marts.production_facts group by all order by 2"
    assert results.tuples(built) == [(hostile, 3), ("Ulm", 7)]
    assert "private" not in str(results.marts())
    assert "Plant" in pd.read_parquet(results.out / "bi" / "claim_facts.parquet").columns


def test_compare_adjusts_each_column_for_the_others(tmp_path):
    rng, count = np.random.default_rng(3), 3000
    is_old = rng.random(count) < 0.5
    # The old batch is mostly in the top cage, which is itself harmless.
    is_top = rng.random(count) < np.where(is_old, 0.8, 0.2)
    life = 100 * (rng.exponential(size=count) / np.where(is_old, 3, 1)) ** (1 / 2)
    units = pd.DataFrame(
        {"old": is_old, "top": is_top, "age": np.minimum(life, 70), "failed": life < 70}
    )
    rows = [
        ("gpu", age, age if failed else None, "old" if old else "new", "top" if top else "low")
        for old, top, age, failed in units.itertuples(index=False)
    ]
    settings = '[analysis]\ncompare = ["batch", "cage"]'
    life_table = as_csv("component,age_from,age_to,batch,cage", rows)
    found = statistics(write_project(tmp_path, settings, life=life_table))

    batch, cage = found.rows("from marts.group_effects order by compared")
    assert (batch["value"], batch["reference"]) == ("old", "new")
    assert batch["lower"] < 3 < batch["upper"] and cage["lower"] < 1 < cage["upper"]
    cox = CoxPHFitter().fit(units, "age", "failed")
    assert [batch["ratio"], cage["ratio"]] == approx(cox.hazard_ratios_.tolist(), rel=0.02)
    assert batch["upper"] == approx(np.exp(cox.confidence_intervals_.iloc[0, 1]), rel=0.02)
