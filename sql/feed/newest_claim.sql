-- The last day of the latest period in which a claim was reported, or else failed, up to $today.
-- A claim dated later is mistyped, and must not hide a feed that has stopped.
with periods as (
    select
        file_id,
        coalesce(reported_from, failed_from) as first_day,
        coalesce(reported_to, failed_to) - 1 as last_day
    from raw.claims where problem is null
    union all
    select file_id, failed_from, failed_to - 1
    from raw.nevada where problem is null and is_return and count > 0
),

dated_files as (
    from raw.files
    where not list_contains(json_extract_string(reading, '$.dates.*.is_numbered'), 'true')
)

select max(least(date '1970-01-01' + last_day, $today))
from periods
semi join dated_files using (file_id)
where first_day <= $today - date '1970-01-01';
