-- Cohorts from which more units left than were built.
insert into marts.notices (product, level, topic, message)
with excess as (
    select
        production.product, produced_from,
        sum(removals.units) - production.units as units,
        min(source_file) as source_file,
        arg_min(source_row, (source_file, source_row)) as source_row
    from core.counted_removals as removals
    join core.production using (production_row)
    group by production.product, production_row, produced_from, production.units
)

select product, 'warning', 'removals_exceed_units', format(
    'Removals exceed the units built by {:,}, first in the production of {} ({}, row {}). They are '
    'scaled down to the units built. If the counts are running totals, give each period''s own.',
    sum(units)::bigint, period_text(min(produced_from)),
    arg_min(source_file, produced_from), arg_min(source_row, produced_from))
from excess
where units > 1e-6
group by product
having sum(units) >= 0.5;
