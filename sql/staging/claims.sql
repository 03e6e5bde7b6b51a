-- Grain: one row per claim row read, and per Nevada cell that holds returns.
create or replace view staging.claims as
select
    * exclude (file_id) replace (
        coalesce(product, getvariable('only_product')) as product,
        coalesce(count, 1) as count
    ),
    upper(serial) as serial_key
from named_claims
union all by name
select * exclude (file_id, units, is_return)
from staging.nevada
where is_return and (count > 0 or problem is not null);
