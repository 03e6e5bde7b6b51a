import numpy as np
import pytest
from pytest import approx

from tests.partial_runs import example_with, statistics
from tests.projects import cases, write_project
from warranty import RefusedInput
from warranty.evidence.fmea import fmea_model

CASE = cases("people_mover")
HEADER = "component,failure_class,severity,occurrence,detection\n"


def test_one_day_of_the_people_mover(people_mover):
    assert people_mover.tuples(
        "select reliability, basis from marts.system_reliability where age = 100"
    ) == [(approx(0.5359, abs=5e-5), "fmea")]
    assert [
        rpn for (rpn,) in people_mover.tuples("select rpn from marts.fmea_rows order by source_row")
    ] == approx(CASE["rpn"])


def test_components_on_the_default_scale():
    results = example_with("people-mover", fmea={"occurrence": {}})
    assert results.value(
        "select reliability from marts.system_reliability where age = 100"
    ) == approx(0.53600513)
    found = results.tuples(
        "select component, rate, scale, location, reliability from marts.fmea_ranking join"
        " marts.component_fits using (component)"
    )
    assert {name: values for name, *values in found} == {
        name: approx(values) for name, values in CASE["components"].items()
    }


def test_impact_and_the_critical_list(people_mover):
    ranking = {
        row["component"]: row for row in people_mover.rows("from marts.fmea_ranking order by rank")
    }
    assert {name: [ranking[name]["rpn"], ranking[name]["impact"]] for name in CASE["impact"]} == {
        name: approx(values) for name, values in CASE["impact"].items()
    }
    assert sorted(name for name, row in ranking.items() if row["is_critical"]) == CASE["critical"]
    first = next(iter(ranking.values()))
    assert (first["component"], first["rpni"], first["recommendation"]) == (
        "comms.module",
        18_000,
        "add redundancy",
    )
    assert first["system_after"] == approx(first["system_before"] * (2 - first["reliability"]))
    assert ranking["vehicle.abs"]["recommendation"] == "strengthen preventive maintenance"


def test_the_sources_improvements():
    results = example_with("people-mover", what_if={"improved": {"duplicate": CASE["duplicated"]}})
    # The reference uses the printed scales of two switch parts, which are wrong: 161 and 6,638.
    erratum = np.exp(161**-1.5 + 6638**-1.5 - 134**-1.5 - 5539**-1.5)
    assert results.value("select reliability from marts.what_if") == approx(
        0.908070139 * erratum, abs=2e-5
    )


def test_the_class_sets_the_shape():
    found = [
        fmea_model([2, 5, 2, 2], name).reliability(100)[0]
        for name in ("electrical", "electromechanical", "mechanical")
    ]
    assert found == approx([0.76720595, 0.889587372, 1])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("b,electrical,11,2,3", 'row 3, column "severity": "11" must be a score from 1 to 10'),
        ("b,electrical,1,0,3", 'row 3, column "occurrence"'),
        ("b,hydraulic,1,2,3", 'row 3, column "failure_class": "hydraulic" is none of'),
        ("a,mechanical,1,2,3", 'row 3, column "failure_class": "a" is electrical in row 2'),
    ],
)
def test_bad_rows_are_refused(tmp_path, row, message):
    with pytest.raises(RefusedInput, match=message):
        statistics(write_project(tmp_path, fmea=f"{HEADER}a,electrical,1,2,3\n{row}"))


def test_claims_take_over_when_they_can_be_fitted_or_contradict(tmp_path):
    # 1,000 units for 10 periods: occurrence 3 predicts 2.5 failures, and occurrence 5 predicts 25.
    files = {
        "production": "produced,units\n0,1000",
        "claims": (
            "component,produced,failed,count\nagrees,0,5,2\nfewer,0,5,2\nmany,0,3,40\nmany,0,8,60"
        ),
        "fmea": HEADER
        + "".join(
            f"{name},electrical,5,{score},5\n"
            for name, score in (("agrees", 3), ("fewer", 5), ("many", 3), ("uncollected", 5))
        ),
    }
    results = statistics(
        write_project(tmp_path, '[analysis]\nas_of = 10\nages = "interval"', **files)
    )
    assert results.tuples(
        "select component, status, basis from marts.component_fits order by 1"
    ) == [
        ("agrees", "supplied", "fmea"),
        ("fewer", "few_failures", "claims"),
        ("many", "fitted", "claims"),
        ("uncollected", "supplied", "fmea"),
    ]
    assert results.tuples(
        "select predicted, observed, proposed_occurrence from marts.model_checks order by component"
    ) == [
        (approx(2.5, rel=0.01), 2, 3),
        (approx(25, rel=0.01), 2, 3),
        (approx(2.39, rel=0.01), 100, 6),
    ]
