-- Grain: one row per production row that a reversal, a row of negative units, takes out of the
-- count: both rows of a serial number that was booked and reversed, and any reversal of units that
-- were never listed, which has a `problem`. Other reversals simply add to their period.
create or replace table staging.reversals as
-- Few projects have reversals, so a copy of every row would be wasted.
with usable as not materialized (
    select * replace (coalesce(units, 1) as units) from staging.production_rows where problem is null
),

of_serials as (
    select
        file_id, source_file, source_row, serial, units,
        lag(units) over in_order as units_before,
        lead(units) over in_order as units_after
    from usable
    semi join (from usable where units < 0) as reversed using (product, serial_key)
    window in_order as (partition by product, serial_key order by file_number, source_row)
),

overdrawn as (
    select
        list({'file_id': file_id, 'source_file': source_file, 'source_row': source_row})
            filter (units < 0) as rows,
        sum(units) as net_units
    from usable
    where serial is null and exists (from usable where units < 0)
    group by product, produced_from, produced_to, sold_from, sold_to, warranty, groups
    having net_units < 0
)

select
    file_id, source_file, source_row,
    if(units < 0 and units_before is distinct from -units, format(
        'column "units": is negative, but no earlier row lists as many units of serial "{}"', serial
    ), null) as problem
from of_serials
where units < 0 or (units > 0 and units_after = -units)
union all
select
    unnest(rows, recursive := true),
    format(
        'column "units": leaves its period with {:,} units, which must not be negative. Give a '
        'reversal the dates of the production that it takes back', net_units::bigint)
from overdrawn;
