-- Grain: one row per vanished row with an id, and per file and period for those without.
create or replace table meta.missing_rows as
-- A file with the same bytes has lost nothing, even if new settings read it otherwise.
with in_doubt as (
    from known_rows anti join raw.files using (file, sha256)
),

-- A row may move to another file, and one of its dates may be corrected. The id alone is not
-- enough, as some exports number each file's rows from 1.
identified as (
    select max(file) as file, counted, id, period, unit, max(amount) as amount
    from (from in_doubt where id is not null)
    anti join feed_rows using (counted, id, period)
    anti join feed_rows using (counted, id, unit)
    group by counted, id, period, unit
),

counted_before as (
    select file, counted, period, amount from in_doubt where id is null
),

counted_now as (
    select file, counted, period, amount
    from (from feed_rows anti join known_files using (file, sha256)) as changed
    semi join counted_before
        on counted_before.counted = changed.counted
        and counted_before.period is not distinct from changed.period
    anti join known_rows using (counted, id)
),

falls as (
    select file, counted, period, sum(amount) as fall
    from (from counted_before union all select * replace (-amount as amount) from counted_now)
    group by file, counted, period
),

-- What one file lost and another gained in the same period has only moved. The rest of the loss
-- is laid to the files that fell furthest.
unidentified as (
    select
        file, counted, period,
        least(fall, sum(fall) over same_period - (sum(fall) over furthest_first - fall)) as amount
    from falls
    window
        same_period as (partition by counted, period),
        furthest_first as (partition by counted, period order by fall desc, file)
)

from identified
union all by name
from unidentified where amount > 1e-6;
