-- The likeliest way for each limit state to fail, as FORM finds it.
-- Grain: one row per product, component and variable.
create table marts.design_points (
    product varchar,
    component varchar,
    variable varchar, -- A variable that the margin depends on.
    distribution varchar, -- Its distribution.
    mean double, -- Its mean.
    sd double, -- Its standard deviation.
    design_value double, -- Its value at the design point. Null if the search did not converge.
    share double -- Its share of the margin's variance there, alpha squared. The largest says what to tighten.
);
