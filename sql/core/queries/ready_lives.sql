-- The ready life tables. Slice 0 is the whole of a component; slice n divides it by the nth
-- compared column.
with sliced as (
    select *, 0 as slice, '' as value from staging.life
    union all by name
    select *, generate_subscripts(groups, 1) as slice, unnest(groups) as value from staging.life
)

select
    component_id, slice, value,
    age_from, coalesce(age_to, 'infinity') as age_to, count, entry
from sliced
join core.components using (product, component)
where count > 0 and value is not null
order by all;
