-- Grain: one row per claim row read, and per Nevada cell that holds returns.
create or replace view staging.claims as
select
    * exclude (file_id, file_number) replace (
        coalesce(product, getvariable('only_product')) as product,
        coalesce(count, 1) as count
    ),
    upper(serial) as serial_key,
    file_number * 10_000_000_000 + source_row as claim_key
from named_claims
union all by name
select
    * exclude (file_id, file_number, units),
    file_number * 10_000_000_000 + row_number() over (
        partition by file_id order by source_row, failed_from, original) as claim_key
from staging.nevada
where is_return and (count > 0 or problem is not null);
