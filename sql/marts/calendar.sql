-- The calendar dimension, from the first build to the forecast's end. Empty without dates.
-- Grain: one row per day.
create table marts.calendar (
    date date, -- The day.
    week date, -- The Monday of its ISO week.
    month date, -- The first day of its month.
    quarter date, -- The first day of its quarter.
    year integer, -- Its year.
    is_future boolean -- True after the as-of date.
);

insert into marts.calendar
with span as (
    select
        date_trunc('year', date_of(least(
            (select min(first_built) from core.products),
            (select min(produced_from) from core.claim_periods)
        ))) as first_day,
        date_of(greatest(
            getvariable('as_of') + getvariable('forecast_days'),
            (select max(sold_from) from core.claim_periods)
        )) as last_day
),

days as (
    select unnest(generate_series(
        first_day::timestamp, make_date(year(last_day), 12, 31)::timestamp, interval 1 day
    ))::date as day
    from span
)

select
    day, date_trunc('week', day), date_trunc('month', day), date_trunc('quarter', day), year(day),
    day > date_of(getvariable('as_of'))
from days;
