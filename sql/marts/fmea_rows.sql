-- The FMEA's rows, scored.
-- Grain: one row per product and FMEA row.
create table marts.fmea_rows (
    product varchar,
    component varchar,
    source_file varchar,
    source_row bigint,
    failure_mode varchar, -- The failure mode, as written.
    effect varchar, -- Its effect, as written.
    cause varchar, -- Its cause, as written.
    severity double, -- The severity score.
    occurrence double, -- The occurrence score.
    detection double, -- The detection score.
    rpn double, -- The risk priority number: the product of the three.
    rate double, -- The failures for each unit of age that the occurrence stands for.
    is_critical boolean -- True at RPN 50, severity 7, occurrence 6 or detection 7, and above.
);
