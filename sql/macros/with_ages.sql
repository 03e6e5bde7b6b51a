-- Add to a table of claims each one's cohort, its interval of age, and the age at which its
-- cover ends. `ages` is the project's convention: midpoint, interval or exact.
create or replace temp macro with_ages(table_name) as table
with started as (
    select
        claims.*,
        products.clock,
        cohorts.cohort,
        has_unit and coalesce(sold_from > getvariable('as_of'), true) as unit_is_unsold,
        -- A unit that failed on the shelf starts in the period of its failure.
        coalesce(failed_to <= sold_from, has_sales and unit_is_unsold) as is_before_sale,
        sold_from is null and not is_before_sale and lag_source is not null as sale_is_unknown,
        if(is_before_sale, failed_from, coalesce(sold_from, produced_from)) as origin_from,
        if(is_before_sale, failed_to, coalesce(sold_to, produced_to)) as origin_to,
        -- Where the unit is unknown, it may be the one with the longest warranty.
        coalesce(own.warranty, unit_warranty, cohorts.longest_warranty, products.warranty, 'infinity')
            + if(sold_from is null, grace, 0) as cover,
        products.longest_lag
    from query_table(table_name) as claims
    left join core.products using (product)
    left join component_settings as own using (component)
    left join core.cohorts
        on cohorts.product = claims.product
        and cohorts.start_from = case
            when not has_sales then produced_from
            when not has_unit or sold_from <= getvariable('as_of') then sold_from
        end
        and cohorts.start_to = if(has_sales, sold_to, produced_to)
),

ticked as (
    select
        *,
        middle_tick(origin_from, origin_to, clock) as start_tick,
        start_tick - tick(origin_from, clock) as half_start_period,
        tick(failed_from, clock) as first_tick,
        least(tick_after(failed_to, clock), clock.end_tick) as last_tick,
        last_tick <= tick_after(origin_to, clock) as is_in_own_period,
        (first_tick + last_tick) / 2 - start_tick as ticks_between
    from started
),

aged as (
    select
        *,
        as_age(case
            when is_in_own_period then 0
            when getvariable('ages') = 'midpoint' then greatest(first_tick - start_tick, 0)
            when getvariable('ages') = 'exact' then greatest(ticks_between, 0)
            else greatest(ticks_between - (last_tick - first_tick), 0)
        end, clock) as age_from,
        as_age(case
            when getvariable('ages') = 'midpoint'
                then if(is_in_own_period, half_start_period, last_tick - start_tick)
            when is_in_own_period then 2 * half_start_period
            when ticks_between <= 0 then last_tick - first_tick
            else ticks_between
        end, clock) as age_to
    from ticked
)

select
    * exclude (
        clock, start_tick, half_start_period, first_tick, last_tick, is_in_own_period, ticks_between
    ),
    case
        when sale_is_unknown then age_from >= cover + longest_lag
        else age_from > cover or (age_from = cover and age_to > cover)
    end as is_past_cover
from aged;
