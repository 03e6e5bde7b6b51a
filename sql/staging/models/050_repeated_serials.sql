-- Grain: one row per production row whose serial number another row replaces or repeats.
-- Hashes find the few candidates, so that millions of serials are never sorted.
create or replace table staging.repeated_serials as
with repeated as (
    select hash(upper(serial)) as serial_hash
    from raw.production
    where serial is not null
    group by all
    having count(*) > 1
),

candidates as (
    select
        rows.*,
        reversals.source_row is not null as is_reversed,
        file_number < max(file_number) over (partition by product, serial_key) as is_in_earlier_file
    from staging.production_rows as rows
    semi join repeated on serial_hash = hash(serial_key)
    left join staging.reversals using (file_id, source_row)
    where rows.problem is null and reversals.problem is null
)

select
    file_id, source_file, source_row, serial,
    lag(source_row) over (partition by product, serial_key, file_id order by source_row) as twin_row,
    is_in_earlier_file as is_replaced
from candidates
where not is_reversed
qualify twin_row is not null or is_replaced;
