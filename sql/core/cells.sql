-- Units and failures by build period and age, in whole buckets: what alerts compare.

-- Grain: one row per product, build bucket and start bucket.
create or replace table core.cell_units as
select
    product,
    bucket_of(produced_from, produced_to) as built,
    if(cells_count_from_sale, bucket_of(sold_from, sold_to), built) as start,
    sum(production.units) as units
from core.production
join core.products using (product)
where start is not null
group by all;

-- Grain: one row per component, build bucket, start bucket and age in buckets.
create or replace table core.cell_failures as
select
    component_id,
    bucket_of(produced_from, produced_to) as built,
    if(cells_count_from_sale, bucket_of(sold_from, sold_to), built) as start,
    greatest(bucket_of(failed_from, failed_to) - start, 0) as age,
    sum(failures) as failures
from core.used_claims
join (select product, cells_count_from_sale from core.products) using (product)
join (select product, component, component_id from core.components) using (product, component)
where start <= getvariable('last_bucket')
group by all;
