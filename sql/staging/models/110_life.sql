-- Grain: one row per row of a ready life table, with its two ages whether it gave those or an age
-- and a state.
create or replace table staging.life as
with stated as (
    select
        * exclude (age, state, is_failed) replace (
            coalesce(product, getvariable('only_product')) as product,
            coalesce(count, 1) as count,
            coalesce(entry, 0) as entry,
            coalesce(age_from, age) as age_from,
            case is_failed
                when true then coalesce(age_to, age_from, age)
                when false then null
                else age_to
            end as age_to
        ),
        coalesce(not is_failed and age_to > coalesce(age_from, age), false) as is_running_with_two_ages
    from named_life
    left join life_states using (file_id, state)
    where problem is null
)

-- An exact failure at age 0 has no likelihood, so it is read as the interval up to its table's
-- smallest positive age. A unit that entered inside its failure's interval was working then.
select
    * replace (
        greatest(age_from, entry) as age_from,
        case
            when age_to = 0
                then min(coalesce(nullif(age_from, 0), nullif(age_to, 0)))
                    over (partition by product, component)
            else age_to
        end as age_to
    ),
    coalesce(age_to = 0, false) as was_at_zero
from stated;
