-- Steady-state availability. It rests on mean lives, which are usually far extrapolated.
-- Grain: one row per product and component (null: the system).
create table marts.availability (
    product varchar,
    component varchar, -- The component; null for the whole product.
    mean_life double, -- One copy's mean time to failure.
    repair_time double, -- Its mean time to repair.
    availability double, -- The share of time that it works.
    basis varchar
);
