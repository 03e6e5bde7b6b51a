-- How many times the usual hazard each build period and each calendar period has had.
-- Grain: one row per product, component, kind and period.
create table marts.effects (
    product varchar,
    component varchar,
    kind varchar, -- build or calendar.
    period date, -- The period's first day; null where periods are plain numbers.
    period_number integer, -- Its first number, where periods are plain numbers.
    factor double, -- 1 is the geometric mean over the claims so far.
    lower double, -- Lower bound of the factor.
    upper double -- Upper bound of the factor.
);
