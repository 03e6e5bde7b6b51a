"""A setting that a project's inputs give nothing to act on is named, by `check` as by a run."""

from tests.projects import write_project
from warranty.runner.questions import check
from warranty.settings import load_project

LIFE = "product,component,age_from,age_to\nbench,belt,5,5"


def unused(project):
    found = check(load_project(project))
    assert found.refusals == []
    notices = [each for each in found.notices if each["topic"] == "unused_setting"]
    return {(each["product"], each["message"].partition(" no effect")[0]) for each in notices}


def test_settings_for_claims_in_a_project_of_life_tables(tmp_path):
    settings = """
        analysis.as_of = 2024-04-30
        sales_lag.mean = 2
        usage.limit = 60000
        columns.claims.failed = "Repair date"
        only.claims.status = "paid"
        bi.schema = "warranty"
        notify.on = "always"
    """
    assert unused(write_project(tmp_path, settings, life=LIFE)) == {
        (None, "The settings as_of, [sales_lag] and [usage] have"),
        (None, "The settings [columns.claims] and [only.claims] have"),
        (None, "The setting [bi] schema has"),
        (None, "The setting [notify] on has"),
    }


def test_each_product_is_judged_by_its_own_inputs(tmp_path):
    settings = """
        analysis = { as_of = 2024-04-30, warranty = 12, grace = 3 }
        forecast.periods = 2
        [products]
        dated.sales_lag.mean = 2
        undated.future_units = [10, 10, 10]
        undated.reporting_delay = { mean = 1, correct = false }
        bench.like = "dated"
    """
    files = {
        "production": "product,produced,sold,units\ndated,2024-01,2024-02,90\nundated,2024-01,,90",
        "claims": "product,component,produced,failed\nundated,pump,2024-01,2024-03",
    }
    assert unused(write_project(tmp_path, settings, life=LIFE, **files)) == {
        ("dated", "The setting grace has"),
        ("dated", "The setting sales_lag has"),
        ("undated", "The setting future_units, past its first 2 numbers, has"),
        ("undated", "The setting reporting_delay has"),
        ("bench", "The setting like has"),
    }
