-- The FMEA's components by risk and impact, with recommendations.
-- Grain: one row per product and component.
create table marts.fmea_ranking (
    product varchar,
    component varchar,
    rank integer, -- 1 for the highest RPNI.
    failure_class varchar, -- electrical, electromechanical or mechanical.
    rate double, -- The sum of its rows' rates.
    mission double, -- The age at which impact is judged.
    reliability double, -- One copy's reliability over the mission.
    rpn double, -- Its largest RPN.
    impact double, -- Improvement potential of its most telling copy, scaled from 1 to 100.
    rpni double, -- RPN times impact.
    is_critical boolean, -- True at RPNI 50 and above, or with a critical score in any row.
    recommendation varchar, -- What to do about it.
    dominant_cause varchar, -- The cause in its row of highest rate.
    system_before double, -- System reliability over the mission, as it is.
    system_after double, -- The same with the redundancy recommended down to this rank.
    basis varchar
);
