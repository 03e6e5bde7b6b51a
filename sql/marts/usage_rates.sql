-- The lognormal distribution of rates of use.
-- Grain: one row per product.
create table marts.usage_rates (
    product varchar,
    usage_unit varchar, -- The unit of usage.
    source varchar, -- given, or claims if estimated from failed units.
    median_rate double, -- The median usage for each unit of age.
    sigma double, -- The standard deviation of its logarithm.
    usage_limit double, -- The usage at which cover ends.
    covered_to_end double -- The share of units that reach the warranty's age before its usage.
);
