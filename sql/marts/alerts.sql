-- Runs of periods with more failures than the other periods predict at the same ages, and
-- targets that are exceeded or going to be.
-- Grain: one row per product, component, kind and first period.
create table marts.alerts (
    product varchar,
    component varchar,
    kind varchar, -- cohort (build periods), calendar (periods of failure), step (all builds since) or target.
    period date, -- The first period's first day; null where periods are plain numbers.
    observed bigint, -- Its failures, at the ages that other periods have reached too.
    expected double, -- The failures that those periods predict, or that the target allows.
    p_value double, -- The chance of so many, were these periods like the others; null for a target.
    period_number integer, -- The first period, where periods are plain numbers.
    period_length varchar, -- week, month, quarter or year.
    is_new boolean, -- True unless the run before raised it too.
    last_period date, -- The last period's first day; for a step, the latest build period's.
    last_period_number integer, -- The last period, where periods are plain numbers.
    excess_to_come double, -- First failures still to come beyond the usual, within the warranty.
    excess_cost double, -- The cost so far of the failures beyond `expected`.
    cost_to_come double, -- The cost of `excess_to_come`.
    rank integer, -- 1 for the project's costliest, so far and to come. Known alerts come last.
    first_raised date, -- The as-of day of the first run that raised it.
    first_raised_number integer, -- That period, where periods are plain numbers.
    is_known boolean, -- True if `known_alerts` marks it, and its excess has not doubled since.
    note varchar, -- The note that it is marked with.
    driver_attribute varchar, -- The attribute of its likely driver, if it has one.
    driver_value varchar, -- That attribute's value.
    driver_ratio double, -- How many times as often those units fail, in the alert's periods.
    claims_per_1000 double, -- For a target: what these builds reach, or will, at `target_age`.
    target_per_1000 double, -- The target.
    target_age double -- The age that it is set at.
);
