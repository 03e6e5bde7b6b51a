-- Fill the alerts' columns that rest on earlier runs, and rank them. An earlier alert is the same
-- one if it is of the same kind and its periods overlap.
create or replace temp macro on_one_axis(day, number) as coalesce(day - date '1970-01-01', number);

create or replace temp table marked_alerts as
with earlier as (
    select
        now.rowid as alert,
        max(before.run_id) as last_run,
        arg_min(runs.as_of, before.run_id) as first_as_of,
        arg_min(before.excess, before.run_id) filter (before.is_marked) as excess_when_marked
    from marts.alerts as now
    join history.alerts as before using (product, component, kind)
    join history.runs using (run_id)
    where on_one_axis(before.period, before.period_number) <= on_one_axis(now.last_period, now.last_period_number)
        and on_one_axis(now.period, now.period_number) <= on_one_axis(
            coalesce(before.last_period, before.period),
            coalesce(before.last_period_number, before.period_number))
    group by now.rowid
),

judged as (
    select
        alerts.rowid as alert, product, component, kind, period, period_number,
        last_run is distinct from getvariable('run_id') - 1 as is_new,
        if(period is not null, least(try_cast(first_as_of as date), as_of), null) as first_raised,
        if(period is null, least(try_cast(first_as_of as integer), as_of_number), null) as first_raised_number,
        observed - expected + coalesce(excess_to_come, 0) as excess,
        note is not null and coalesce(excess <= 2 * excess_when_marked, true) as is_known,
        excess_cost + coalesce(cost_to_come, 0) as cost
    from marts.alerts
    join (select product, as_of, as_of_number from marts.products) using (product)
    left join earlier on earlier.alert = alerts.rowid
)

select
    *,
    row_number() over (
        order by is_known, cost desc nulls last, excess desc, product, component, kind, period, period_number
    ) as rank
from judged;

update marts.alerts
set is_new = marked.is_new,
    first_raised = marked.first_raised,
    first_raised_number = marked.first_raised_number,
    is_known = marked.is_known,
    rank = marked.rank
from marked_alerts as marked
where alerts.rowid = marked.alert;
