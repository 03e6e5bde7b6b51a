-- The unit cells as the statistics take them: see `UnitCells`.
select
    product,
    built,
    coalesce(start, getvariable('never')) as start,
    coalesce(removed, getvariable('never')) as removed,
    coalesce(cohort, getvariable('never')) as cohort,
    coalesce(group_id, 0) as "group",
    cells.warranty + grace as cover,
    age,
    entry,
    coalesce(removed_age, 'infinity') as removed_age,
    -- Shares of removals are fractions, which add up the same only in the same order.
    sum(cells.units order by cells.units) as units
from core.unit_cells as cells
join core.products using (product)
left join core.groups using (groups)
group by all
order by all;
