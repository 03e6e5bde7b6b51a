-- Runs of periods with more failures than the other periods predict at the same ages.
-- Grain: one row per product, component, kind and first period.
create table marts.alerts (
    product varchar,
    component varchar,
    kind varchar, -- cohort (a build period), calendar (a period of failure) or step (all builds since).
    period date, -- The first period's first day; null where periods are plain numbers.
    observed bigint, -- Its failures, at the ages that other periods have reached too.
    expected double, -- The failures that those periods predict.
    p_value double, -- The chance of so many, were these periods like the others.
    period_number integer, -- The first period, where periods are plain numbers.
    period_length varchar, -- week, month, quarter or year.
    is_new boolean, -- True unless the run before raised it too.
    last_period date, -- The last period's first day; for a step, the latest build period's.
    last_period_number integer, -- The last period, where periods are plain numbers.
    excess_to_come double -- First failures still to come beyond the usual, within the warranty.
);
