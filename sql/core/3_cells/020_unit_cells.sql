-- The units' half of the cells.
-- Grain: one row per product, dates of build, sale and removal, warranty and compared groups.
create or replace table core.unit_cells as
with removed as (
    select production_row, sum(units) as removed_units
    from core.counted_removals
    group by production_row
),

parted as (
    select starts.* replace (greatest(units - coalesce(removed_units, 0), 0) as units)
    from core.starts
    left join removed using (production_row)
    union all
    -- No more units can leave than were built.
    select starts.* replace (
        removals.removed_from as removed_from,
        removals.removed_to as removed_to,
        removals.units * least(starts.units / removed_units, 1) as units
    )
    from core.starts
    join removed using (production_row)
    join core.counted_removals as removals using (production_row)
)

select
    parted.* exclude (production_row),
    cohort,
    period_of(removed_from, removed_to, clock) as removed,
    middle_tick(start_from, start_to, clock) as start_tick,
    age_reached(start_tick, clock.end_tick, clock) as age,
    age_reached(start_tick, clock.first_tick, clock) as entry,
    case when removed_from is not null
        then least(as_age(greatest(middle_tick(removed_from, removed_to, clock) - start_tick, 0), clock), age)
    end as removed_age
from parted
join (select product, clock from core.products) using (product)
left join core.cohorts using (product, start_from, start_to);
