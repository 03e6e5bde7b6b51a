"""Frames in and frames out, from Python."""

import gc
from io import StringIO

import pandas as pd
import polars as pl
import pytest

import warranty
from tests.projects import CLAIMS, PRODUCTION, lives

SETTINGS = {"analysis": {"warranty": 12, "as_of": "2024-04-30"}}


def frames():
    return {
        name: pd.read_csv(StringIO(text))
        for name, text in (("production", PRODUCTION), ("claims", CLAIMS))
    }


def test_pandas_and_polars_give_the_same_results_and_leave_no_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    built, returned = frames().values()
    # As a notebook leaves them: periods, an index of data, categories, and a column of mixed kinds.
    built = built.assign(produced=pd.PeriodIndex(built.produced, freq="M")).set_index("produced")
    returned = returned.astype({"component": "category"}).assign(cost=[10, "20", 30.0, 40])
    of_pandas = warranty.analyse(SETTINGS, production=built, claims=returned)
    of_polars = warranty.analyse(
        SETTINGS, **{name: pl.from_pandas(f) for name, f in frames().items()}
    )

    fits = of_pandas.table("component_fits").sort_values("component")
    assert fits[["component", "units", "failures"]].values.tolist() == [
        ["fan", 300, 1],
        ["pump", 300, 3],
    ]
    assert of_pandas.table("reserves", frame="polars").equals(of_polars.table("reserves", "polars"))
    assert of_pandas.sql("select sum(cost) as paid from marts.claim_facts").paid.item() == 100
    assert list(tmp_path.iterdir()) == []

    folder = of_pandas.warehouse.parent
    del of_pandas
    gc.collect()
    assert not folder.exists()


def test_a_refusal_names_the_frame_row_and_column():
    given = frames()
    given["production"]["units"] = [100, "many"]

    with pytest.raises(warranty.RefusedInput, match='production frame, row 2, column "units"'):
        warranty.analyse(SETTINGS, **given)


@pytest.mark.parametrize(
    ("settings", "more", "cause"),
    [
        ({"analysis": {"waranty": 12}}, {}, "settings: analysis.waranty"),
        ({}, {"claims": [1, 2]}, "claims frame: must be a pandas or polars DataFrame, not list"),
        ({}, {"returns": pd.DataFrame()}, "named one of: "),
    ],
)
def test_other_refusals(settings, more, cause):
    with pytest.raises(warranty.RefusedInput, match=cause):
        warranty.analyse(settings, **frames() | more)


def test_reading_a_projects_results(heat_pumps, tmp_path):
    results = warranty.read(heat_pumps.out)

    assert results.table("products", frame="polars").height == 3
    assert "The reserves add up to €" in str(results)
    assert "<h4>HP-8 heat pump</h4>" in results._repr_html_()
    with pytest.raises(warranty.RefusedInput, match='the nearest is "reserves"'):
        results.table("reserve")
    with pytest.raises(warranty.RefusedInput, match="has no results"):
        warranty.read(tmp_path)


def test_a_notebook_shows_users_text_as_text_and_a_fit_as_a_table():
    life = pd.DataFrame({"component": "<b>x</b>", "age_from": [3, 5, 9], "age_to": [3, 5, None]})
    shown = warranty.analyse({"analysis": {"title": "<i>t</i>"}}, life=life)._repr_html_()

    assert "&lt;i&gt;t&lt;/i&gt;" in shown and "<i>" not in shown and "<b>x" not in shown
    fit = warranty.fit(lives([2, 4, 6]), "exponential")
    assert "Scale</th><td>4</td>" in fit._repr_html_()
