-- Grain: one row per kind of claim that lacks a date, and cohort that could have made it.
-- `stated` holds the claim's own dates; the other columns are as if it were of that cohort.
create or replace table core.possible_origins as
with incomplete as (
    select distinct
        product, component, produced_from, produced_to, sold_from, sold_to, failed_from, failed_to,
        clock, cells_count_from_sale
    from core.standing_claims
    join (from core.products where shares_claims) using (product)
    where verdict is null
        and not has_unit
        and (produced_from is null or (cells_count_from_sale and sold_from is null))
),

completed as (
    select
        product, component, failed_from, failed_to,
        stated_dates(claims.produced_from, claims.produced_to, claims.sold_from, claims.sold_to,
            failed_from, failed_to) as stated,
        coalesce(claims.produced_from, cohorts.produced_from) as produced_from,
        coalesce(claims.produced_to, cohorts.produced_to) as produced_to,
        coalesce(claims.sold_from, cohorts.sold_from) as sold_from,
        coalesce(claims.sold_to, cohorts.sold_to) as sold_to,
        false as has_unit,
        null::double as unit_warranty
    from incomplete as claims
    join core.whole_cohorts as cohorts using (product)
    where coalesce(built = period_of(claims.produced_from, claims.produced_to, clock), true)
        and cohorts.produced_from < least(claims.sold_to, failed_to)
        and case
            when not cells_count_from_sale then true
            when claims.sold_from is null then cohorts.sold_from < failed_to
            else start = period_of(claims.sold_from, claims.sold_to, clock)
        end
)

select * replace (if(sale_is_unknown, age_to, least(age_to, cover)) as age_to)
from with_ages('completed')
where not is_past_cover;
