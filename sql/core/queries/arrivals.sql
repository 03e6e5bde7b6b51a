-- First failures by when they were built and became known: see `Arrivals`.
-- Grain: one row per product, component (empty: all), build date and date known.
select
    product::varchar as product,
    coalesce(cells.component::varchar, '') as component,
    built,
    known_from as known,
    sum(failures)::double as failures
from (select *, coalesce(produced_from, getvariable('never')) as built from core.claim_cells) as cells
group by grouping sets ((product, cells.component, built, known_from), (product, built, known_from))
order by all;
