-- Grain: one row per row of a ready life table. An exact failure at age 0 has no likelihood,
-- so it is read as the interval up to its table's smallest positive age.
create or replace table staging.life as
with rows as (
    select * replace (
        coalesce(product, getvariable('only_product')) as product,
        coalesce(count, 1) as count
    )
    from named_life
    where problem is null
)

select
    * replace (
        case
            when age_to = 0
                then min(coalesce(nullif(age_from, 0), nullif(age_to, 0)))
                    over (partition by product, component)
            else age_to
        end as age_to
    ),
    coalesce(age_to = 0, false) as was_at_zero
from rows;
