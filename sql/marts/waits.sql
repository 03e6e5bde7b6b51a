-- The sales lag and the reporting delay that exposure was corrected for.
-- Grain: one row per product, kind and wait.
create table marts.waits (
    product varchar,
    kind varchar, -- sales_lag or reporting_delay.
    source varchar, -- claims, production or given.
    wait double, -- The wait, in the project's unit.
    share double -- The share of units or claims that wait so long.
);
