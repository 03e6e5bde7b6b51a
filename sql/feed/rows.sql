-- Grain: one row per row in `raw` that adds claims or units. A reversal takes away no row.
-- `id` and `unit` tell a row again in a later export; rows without an id can only be counted.
create or replace temp view feed_rows as
with counted_rows as (
    select
        file_id, 'claims' as counted,
        upper(coalesce(claim_id, serial || '@' || failed_from)) as id,
        failed_from as period,
        upper(coalesce(serial, produced_from::varchar)) as unit,
        coalesce(count, 1) as amount
    from raw.claims where problem is null
    union all
    select file_id, 'units', upper(serial), produced_from, upper(serial), coalesce(units, 1)
    from raw.production where problem is null
    union all
    select file_id, 'claims', null, failed_from, null, count
    from raw.nevada where problem is null and is_return
    union all
    select file_id, 'units', null, produced_from, null, units
    from raw.nevada where problem is null and not is_return
    union all
    -- A life table's ages move on with every export, so only its total can be compared.
    select file_id, 'units', null, null, null, coalesce(count, 1)
    from raw.life where problem is null
)

select file, sha256, counted, id, period, unit, amount
from counted_rows
join raw.files using (file_id)
where amount > 0;
