"""An FMEA's rows, its ranking and the system after its recommendations, as mart rows."""

from warranty.evidence.fmea_ranking import SCORES, Scored, improved_systems, ranked_components
from warranty.study.rows import Rows
from warranty.study.study import Study

_CARRIED_ALONG = ("source_file", "source_row", "failure_mode", "effect", "cause", *SCORES)
AFTER = "after the recommendations"


def add_fmea(study: Study) -> None:
    if not study.product.inputs["fmea"] or (system := study.system) is None:
        return
    mission = study.product.settings.fmea.mission or study.horizons[0]
    ranked = ranked_components(study, system, mission)
    systems = improved_systems(study, system, ranked)
    before = system.reliability(mission)[0]
    for rank, (scored, improved) in enumerate(zip(ranked, systems, strict=True), 1):
        _add_rows(scored, study.rows)
        modelled = study.models[scored.component]
        study.rows.add(
            "fmea_ranking",
            rank=rank,
            component=scored.component,
            failure_class=scored.rows[0]["failure_class"],
            rate=scored.rates.sum(),
            mission=mission,
            reliability=modelled.part.reliability(mission)[0],
            rpn=scored.rpns.max(),
            impact=scored.impact,
            rpni=scored.rpni,
            is_critical=scored.is_critical,
            recommendation=scored.recommendation,
            dominant_cause=scored.dominant_cause,
            system_before=before,
            system_after=improved.reliability(mission)[0],
            basis=modelled.basis,
        )
    after_all = systems[-1] if systems else system
    reliability = after_all.reliability(study.ages)
    study.rows.add("alternative_curves", curve=AFTER, age=study.ages, reliability=reliability)


def _add_rows(scored: Scored, rows: Rows) -> None:
    rows.add(
        "fmea_rows",
        component=scored.component,
        rpn=scored.rpns,
        rate=scored.rates,
        is_critical=scored.are_rows_critical,
        **{key: [row[key] for row in scored.rows] for key in _CARRIED_ALONG},
    )
    if repeated := scored.repeated_causes:
        message = (
            f'Causes that stand in several FMEA rows, such as "{repeated[0]}", add to its rate'
            " each time."
        )
        rows.notice("note", "repeated_cause", message, scored.component)
