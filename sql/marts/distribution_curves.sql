-- Each fitted distribution across the ages observed.
-- Grain: one row per product, component, distribution and age.
create table marts.distribution_curves (
    product varchar,
    component varchar,
    distribution varchar, -- As in `distribution_fits`.
    age double,
    reliability double -- The share that has not failed by that age.
);
