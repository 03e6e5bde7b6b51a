-- What share of each product fails within its warranty?
select
    product,
    round(100 * (1 - reliability), 2) as percent_failing,
    round(100 * (1 - upper), 2) as at_least,
    round(100 * (1 - lower), 2) as at_most,
    extrapolated
from marts.system_reliability
where is_warranty_end
order by percent_failing desc;
