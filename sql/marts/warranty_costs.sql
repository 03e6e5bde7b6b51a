-- Claims and cost for each unit sold, under warranties of other lengths.
-- Grain: one row per product, component (null: all) and length.
create table marts.warranty_costs (
    product varchar,
    component varchar, -- The component; null for the whole product.
    warranty double, -- The warranty's length.
    is_current boolean, -- True for the one in force.
    claims_per_unit double, -- First failures within it.
    lower double, -- Lower confidence bound of those.
    upper double, -- Upper confidence bound of those.
    cost_per_unit double, -- Their cost, with repeats and goodwill.
    extra_cost_per_unit double, -- That cost less the current warranty's.
    extrapolated boolean,
    basis varchar
);
