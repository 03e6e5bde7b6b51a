import csv

import numpy as np
import pytest
from pytest import approx

from tests.partial_runs import example_with, statistics
from tests.projects import analyse, as_csv, cases, write_project
from warranty import Parametric, RefusedInput
from warranty.evidence.experts import Conflict, WithOpinion, delphi, with_opinion

FARM = cases("farm_machine")
LIFE = (
    "component,age_from,age_to,count\n"
    + "".join(f"pump,{t},{t},1\n" for t in range(50, 650, 30))
    + "pump,650,,2000"
)


@pytest.mark.parametrize("question", FARM["delphi"])
def test_delphi(question):
    case = FARM["delphi"][question]
    found = delphi(case["answers"])
    assert (found.q1, found.median, found.q3, 100 * found.consensus) == approx(
        (case["q1"], case["median"], case["q3"], case["consensus_percent"])
    )


def test_equal_answers_are_full_consensus():
    assert delphi([5, 5, 5]).consensus == 1


@pytest.mark.parametrize("component", FARM["wear_out"])
def test_the_wear_out_term_and_its_curve(component):
    shape, scale, *answers, wear_shape, wear_scale = FARM["wear_out"][component]
    model = with_opinion(Parametric("weibull", shape, scale), answers)
    assert (model.shape, model.scale) == approx((wear_shape, wear_scale))
    assert model.reliability(answers[1:]) == approx([0.5, 0.02])
    case = FARM["curves"][component]
    printed = WithOpinion(
        Parametric("weibull", case["beta1"], case["eta1"]),
        case["t_a"],
        case["beta2"],
        case["eta2"],
        model.panel,
    )
    assert printed.reliability(case["hours"]) == approx(case["reliability"], abs=1e-6)


def test_experts_who_outlast_the_claims_conflict():
    with pytest.raises(Conflict):
        with_opinion(Parametric("weibull", 1.4095, 7850), [1550, 7000, 12000])


def test_the_farm_machine():
    results = example_with("farm-machine", modes={"alpha": 0})
    system = results.tuples(
        "select reliability, basis from marts.system_reliability where age in (600, 1000)"
        " order by age"
    )
    assert system == [
        (approx(0.8553, abs=5e-5), "claims with opinion"),
        (approx(0.6755, abs=5e-5), "claims with opinion"),
    ]
    for name, *wear in results.tuples(
        "select component, wear_shape, wear_scale from marts.expert_models where component"
        " not in ('JZ', 'NZ')"
    ):
        assert wear == approx(FARM["end_to_end"][name], rel=1e-5)
    assert (
        results.value(
            "select reliability from marts.alternative_curves where component is null and"
            " age = 1000"
        )
        > 0.74
    )


def test_parts_that_fail_together_are_named(farm_machine):
    assert farm_machine.tuples(
        "select component, other_component from marts.linked_failures order by all"
    ) == [("AZ", "BZ"), ("AZ", "CZ"), ("BZ", "CZ")]


def test_parts_on_one_claim_fail_together(tmp_path):
    rows = [(n, part, 1, 2 + n % 9) for n in range(30) for part in ("pump", "seal")] + [
        (100 + n, "fan", 1, 2 + n % 9) for n in range(30)
    ]
    results = statistics(
        write_project(
            tmp_path,
            production="produced,units\n1,5000",
            claims=as_csv("claim_id,component,produced,failed", rows),
        )
    )
    assert results.tuples(
        "select component, other_component, together from marts.linked_failures"
    ) == [("pump", "seal", 30)]


def test_rounds_feedback_and_spread(tmp_path):
    answers = [
        ("pump", name, round_, 900 * f, 3000 * f, 6000 * f)
        for round_, factors in ((1, (3, 3, 3)), (2, (0.8, 1, 1.3)))
        for name, f in zip(("=A", "B", "C"), factors, strict=True)
    ]
    experts = as_csv("component,expert,round,t98,t50,t02", answers)
    results = analyse(
        write_project(tmp_path, "[analysis]\nhorizons = [3000]", life=LIFE, experts=experts)
    )
    row = results.row("from marts.component_reliability where age = 3000")
    assert row["reliability"] == approx(0.5)
    assert row["lower"] < 0.35 and row["upper"] > 0.65
    assert results.tuples(
        "select round, has_consensus from marts.delphi_rounds where question = 't50'"
    ) == [(1, True), (2, False)]
    first, *_ = csv.DictReader((results.out / "delphi-feedback.csv").read_text().splitlines())
    assert (first["expert"], first["round"], float(first["t50"]), float(first["t50_median"])) == (
        "'=A",
        "3",
        2400,
        3000,
    )


def test_a_conflict_keeps_the_claims_model(tmp_path):
    results = statistics(
        write_project(tmp_path, life=LIFE, experts="component,t98,t50,t02\npump,5000,90000,99000")
    )
    assert results.value("select basis from marts.component_fits") == "claims"
    assert "claims' model is kept" in results.notices("opinion_conflict")[0]


def test_quantiles_out_of_order_are_refused_by_row(tmp_path):
    with pytest.raises(RefusedInput, match=r'experts.csv, row 2, column "t02"'):
        statistics(
            write_project(tmp_path, life=LIFE, experts="component,t98,t50,t02\npump,900,3000,2000")
        )


def test_opinion_alone_is_a_model(tmp_path):
    results = statistics(
        write_project(
            tmp_path,
            "[analysis]\nhorizons = [900, 3000]",
            experts="component,t98,t50,t02\npump,900,3000,6000",
        )
    )
    assert np.ravel(
        results.tuples("select reliability from marts.system_reliability where is_horizon")
    ) == approx([1, 0.5])
