-- How do the build periods compare, in claims per 1,000 at 1, 3, 6, 12 and 24 months in service?
-- An empty cell is an age that those units have yet to reach.
pivot (
    select product, build_period, build_number, months_in_service, round(claims_per_1000, 2) as rate
    from marts.service_rates
    where component is null and not is_projected and (build_period is not null or build_number is not null)
)
on months_in_service in (1, 3, 6, 12, 24)
using first(rate)
order by product, build_period, build_number;
