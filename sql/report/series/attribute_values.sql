-- Grain: one row per product, component (null: all), attribute and value: the drivers, and the few
-- values of each attribute that come nearest to being one.
select product, component, attribute, value, units, observed, expected, ratio, lower, upper, is_significant, rival
from marts.drivers
where ratio is not null
qualify is_significant
    or row_number() over (partition by product, component, attribute order by p_value, value) <= 5
order by product, component, attribute, ratio desc, value;
