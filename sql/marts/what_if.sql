-- What each scenario under [what_if] does to a new unit.
-- Grain: one row per product, scenario and age.
create table marts.what_if (
    product varchar,
    scenario varchar, -- The scenario's name.
    age double,
    reliability_before double, -- System reliability as it is.
    reliability double, -- System reliability after the change.
    claims_per_unit_before double, -- First failures within warranty by that age, as it is.
    claims_per_unit double, -- The same after the change.
    cost_per_unit_before double, -- Their cost as it is.
    cost_per_unit double, -- Their cost after the change.
    extrapolated boolean,
    basis varchar
);
