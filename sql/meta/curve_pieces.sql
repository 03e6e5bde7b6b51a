-- Grain: one row per product, component (null: the system) and straight piece of its curve.
-- The first and last pieces also serve all ages beyond them.
create or replace table meta.curve_pieces as
select
    product as piece_product,
    component as piece_component,
    age as piece_start,
    hazard as start_hazard,
    lead(age) over by_age as piece_end,
    lead(hazard) over by_age as end_hazard,
    if(lag(age) over by_age is null, '-infinity'::double, age) as serves_after,
    if(lead(age, 2) over by_age is null, 'infinity'::double, piece_end) as serves_to
from temp.hazard_curves
window by_age as (partition by product, component order by age)
qualify piece_end is not null;
