-- How much should be set aside, and for what?
select
    product,
    coalesce(component, '(all)') as component,
    round(remaining_claims) as claims_to_come,
    round(reserve) as reserve,
    round(reserve_upper) as reserve_at_most,
    round(reserve_sold) as for_units_sold
from marts.reserves
order by product, remaining_claims desc;
