-- Grain: one row per claim row, with its age and the status that it earns on its own.
create or replace table core.aged_claims as
with with_origins as (
    select claims.*, origins.stated is not null and not has_unit as is_shared
    from core.standing_claims as claims
    left join (select distinct product, component, stated from core.possible_origins) as origins
        on origins.product = claims.product
        and origins.component = claims.component
        and origins.stated
            = stated_dates(produced_from, produced_to, sold_from, sold_to, failed_from, failed_to)
),

judged as (
    select
        claims.*,
        case
            when verdict is not null then verdict
            when produced_from is null and not is_shared
                then verdict('out_of_warranty', 'has no build date, and no unit that could have made it was in warranty')
            when is_past_cover and sale_is_unknown and not is_shared
                then verdict('out_of_warranty', 'failed past the warranty''s age, after any sales lag')
            when is_past_cover and not is_shared
                then verdict('out_of_warranty', 'failed past the warranty''s age')
            when usage > usage_limit then verdict('out_of_warranty', 'failed past the warranty''s usage')
            when cost < 0 and count = 0 then verdict('used', 'is a credit, which lowers the cost and is no failure')
            when produced_from is null
                then verdict('used', 'has no build date or serial, so it is shared among the cohorts that could have made it')
            when is_before_sale
                then verdict('used', 'failed before a recorded sale, so it counts in the first interval')
            when is_shared
                then verdict('used', 'has no sale date, so it is shared among the periods in which its cohort was sold')
            when sale_is_unknown
                then verdict('used', 'has no sale date, so its age is spread over the sales lag')
            else verdict('used', null)
        end as outcome
    from with_ages('with_origins') as claims
    left join product_settings using (product)
)

select
    claim_key, source_file, source_row, claim_id, product, component, failure_code, serial, serial_key,
    produced_from, produced_to, sold_from, sold_to, failed_from, failed_to, reported_from,
    reported_to, known_from, count, cost, usage, groups, attributes, original,
    outcome.status, outcome.reason,
    unit_warranty, removed_from, removed_to, cohort, origin_from, origin_to, sale_is_unknown, is_shared,
    -- Without the date that it started, a unit has no age.
    if(origin_from is null, null, age_from) as age_from,
    case
        when origin_from is null then null
        when outcome.status = 'used' and not sale_is_unknown then least(age_to, cover)
        else age_to
    end as age_to
from judged;
