create or replace view staging.production_rows as
select
    * replace (coalesce(product, getvariable('only_product')) as product),
    upper(serial) as serial_key
from named_production;

-- Grain: one row per production row whose serial number another row replaces or repeats.
-- Hashes find the few candidates, so that millions of serials are never sorted.
create or replace table staging.repeated_serials as
with repeated as (
    select hash(upper(serial)) as serial_hash
    from raw.production
    where serial is not null
    group by all
    having count(*) > 1
)

select
    file_id, source_file, source_row, serial,
    lag(source_row) over (partition by product, serial_key, file_id order by source_row) as twin_row,
    file_number < max(file_number) over (partition by product, serial_key) as is_replaced
from staging.production_rows
semi join repeated on serial_hash = hash(serial_key)
where problem is null
qualify twin_row is not null or is_replaced;

-- Grain: one row per usable production row or Nevada cohort.
create or replace view staging.production as
select
    source_file, product, produced_from, produced_to, sold_from, sold_to, serial_key, groups,
    coalesce(units, 1) as units
from staging.production_rows
anti join staging.repeated_serials using (file_id, source_row)
where problem is null and product is not null
union all by name
select source_file, product, produced_from, produced_to, units
from staging.nevada_cohorts
where problem is null;
