-- The ready life tables, divided by all the compared columns at once, where there are several.
select
    component_id, to_json(groups)::varchar as combination,
    age_from, coalesce(age_to, 'infinity') as age_to, count, entry
from staging.life
join core.components using (product, component)
where count > 0 and len(groups) > 1 and list_count(groups) = len(groups)
order by all;
