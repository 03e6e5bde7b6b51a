-- Each value of the units' attributes against the attribute's other values, allowing for age,
-- build period, sale period and the other attributes.
-- Grain: one row per product, component (null: all), attribute and value.
create table marts.drivers (
    product varchar,
    component varchar, -- The component; null for the whole product.
    attribute varchar, -- As `attributes` names it.
    value varchar, -- The units' value of that attribute.
    units bigint, -- The units in service that have it.
    observed bigint, -- Their first failures, in the periods in which other values can be compared.
    expected double, -- Those that they would have had at the other values' rate.
    ratio double, -- Observed over expected; null if nothing can be compared.
    lower double, -- Lower confidence bound of the ratio.
    upper double, -- Upper confidence bound of the ratio.
    p_value double, -- The chance of so many failures, were the value like the others.
    is_significant boolean, -- True for a driver: at least `min_ratio`, and within the false-alarm budget.
    rival varchar -- For a driver, a value of another attribute that explains its failures nearly as well.
);
