-- Periods with more failures than the other periods predict at the same ages.
-- Grain: one row per product, component, kind and period.
create table marts.alerts (
    product varchar,
    component varchar,
    kind varchar, -- cohort (a build period), calendar (a period of failure) or step (all builds since).
    period date, -- The period's first day; null where periods are plain numbers.
    observed bigint, -- Its failures, at the ages that other periods have reached too.
    expected double, -- The failures that those periods predict.
    p_value double, -- The chance of so many, were the period like the others.
    period_number integer, -- The period, where periods are plain numbers.
    period_length varchar, -- week, month, quarter or year.
    is_new boolean -- True unless the run before raised it too.
);
