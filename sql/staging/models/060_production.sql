-- Grain: one row per usable production row, or row of a Nevada cohort.
create or replace view staging.production as
select
    source_file, product, produced_from, produced_to, sold_from, sold_to, serial_key, groups,
    attributes, warranty,
    coalesce(units, 1) as units
from staging.production_rows
anti join staging.reversals using (file_id, source_row)
anti join staging.repeated_serials using (file_id, source_row)
where problem is null and product is not null
union all by name
-- A chart repeats a cohort's rows for each component, so those of one will do.
select source_file, product, produced_from, produced_to, attributes, units
from staging.nevada
semi join (from staging.nevada_cohorts where problem is null) using (product, produced_from, produced_to)
where not is_return and problem is null
qualify component = first_value(component)
    over (partition by product, produced_from, produced_to order by units is null, component);
