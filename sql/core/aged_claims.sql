-- Grain: one row per claim row, with its age and the status that it earns on its own.
create or replace table core.aged_claims as
with started as (
    select
        claims.*,
        cohorts.cohort,
        products.first_built, products.end_built, products.usage_limit,
        products.longest_lag,
        -- A unit that failed on the shelf starts in the period of its failure.
        coalesce(failed_to <= sold_from, has_sales and unit_is_unsold) as is_before_sale,
        sold_from is null and not is_before_sale and lag_source is not null as sale_is_unknown,
        if(is_before_sale, failed_from, coalesce(sold_from, produced_from)) as origin_from,
        if(is_before_sale, failed_to, coalesce(sold_to, produced_to)) as origin_to,
        coalesce(own.warranty, products.warranty) + if(sold_from is null, grace, 0) as cover
    from core.identified_claims as claims
    left join core.products using (product)
    left join component_settings as own using (component)
    left join core.cohorts
        on cohorts.product = claims.product
        and cohorts.start_from = case
            when not has_sales then produced_from when not unit_is_unsold then sold_from end
        and cohorts.start_to = if(has_sales, sold_to, produced_to)
),

ticked as (
    select
        *,
        middle_tick(origin_from, origin_to) as start_tick,
        tick(failed_from) as first_tick,
        least(tick_after(failed_to), getvariable('end_tick')) as last_tick,
        last_tick <= tick_after(origin_to) as is_in_own_period
    from started
),

aged as (
    select
        *,
        (first_tick + last_tick) / 2 - start_tick as ticks_between,
        as_age(case
            when is_in_own_period then 0
            when getvariable('ages') = 'midpoint' then greatest(first_tick - start_tick, 0)
            when getvariable('ages') = 'exact' then greatest(ticks_between, 0)
            else greatest(ticks_between - (last_tick - first_tick), 0)
        end) as age_from,
        as_age(case
            when getvariable('ages') = 'midpoint'
                then if(is_in_own_period, start_tick - tick(origin_from), last_tick - start_tick)
            when is_in_own_period then 2 * (start_tick - tick(origin_from))
            when ticks_between <= 0 then last_tick - first_tick
            else ticks_between
        end) as age_to
    from ticked
),

judged as (
    select
        *,
        case
            when problem is not null then 'invalid: ' || problem
            when product is null
                then 'invalid: column "product": is needed in a project of several products'
            when failed_to <= produced_from and is_return
                then 'invalid: returns lie before their cohort''s period; headers must be periods, not ages'
            when failed_to <= produced_from
                then 'invalid: column "failed": is before the unit was produced'
            when sold_to <= produced_from
                then 'invalid: column "sold": is before the unit was produced'
            when known_from > getvariable('as_of') then 'after_as_of: was not known on the as-of day'
            when first_built is null then 'no_production: nothing of this product was produced'
            when component is null then 'unmapped: no component has the code "' || failure_code || '"'
            when produced_from is null then 'no_production: no unit has the serial "' || serial || '"'
            when produced_to <= first_built
                then 'no_production: was produced before the first production row'
            when produced_from >= end_built
                then 'no_production: was produced after the last production row'
            when not sale_is_unknown and (age_from > cover or (age_from = cover and age_to > cover))
                then 'out_of_warranty: failed past the warranty''s age'
            when sale_is_unknown and age_from >= cover + longest_lag
                then 'out_of_warranty: failed past the warranty''s age, after any sales lag'
            when usage > usage_limit then 'out_of_warranty: failed past the warranty''s usage'
        end as verdict
    from aged
)

select
    claim_key, source_file, source_row, claim_id, product, component, failure_code, serial, serial_key,
    produced_from, produced_to, sold_from, sold_to, failed_from, failed_to, reported_from,
    reported_to, known_from, count, cost, usage, groups, original,
    cohort, origin_from, origin_to, is_before_sale, sale_is_unknown, age_from,
    if(verdict is null and not sale_is_unknown, least(age_to, cover), age_to) as age_to,
    verdict
from judged;
