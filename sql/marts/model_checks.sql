-- Outside models held against the field.
-- Grain: one row per product, component and basis.
create table marts.model_checks (
    product varchar,
    component varchar,
    basis varchar, -- The outside model: supplied, test, fmea or first use.
    predicted double, -- The failures that it predicts for the exposure so far.
    observed bigint, -- The failures seen.
    is_contradicted boolean, -- True if those lie outside its 99% range; for first use, below it.
    is_used boolean, -- True while it serves the component.
    proposed_occurrence integer -- For an FMEA, the occurrence score nearest to the field's rate.
);
