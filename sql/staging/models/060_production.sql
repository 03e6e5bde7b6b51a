-- Grain: one row per usable production row or Nevada cohort.
create or replace view staging.production as
select
    source_file, product, produced_from, produced_to, sold_from, sold_to, serial_key, groups,
    warranty,
    coalesce(units, 1) as units
from staging.production_rows
anti join staging.reversals using (file_id, source_row)
anti join staging.repeated_serials using (file_id, source_row)
where problem is null and product is not null
union all by name
select source_file, product, produced_from, produced_to, units
from staging.nevada_cohorts
where problem is null;
