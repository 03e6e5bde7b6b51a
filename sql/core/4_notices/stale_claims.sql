-- Claims that stop early: at the rate of the last ones before it, for each unit in warranty, so long
-- a silence would have a chance under one in a thousand. A few stragglers do not break a silence.
insert into marts.notices (product, level, topic, message)
with days as (
    select
        product, greatest(failed_to, reported_to) as end_day, min(known_from) as first_day,
        sum(count) as claims,
        sum(claims) over (partition by product order by end_day desc) - claims as later_claims,
        sum(claims) over (partition by product) as all_claims
    from core.claims as judged
    where status = 'used' and count > 0
    group by product, end_day
),

-- Without `as_of`, it is production that shows how far the claims should reach. A gap of under half
-- a year may be no more than the plan for the next months.
reach as (
    select
        product,
        getvariable('given_as_of') = getvariable('never') and not getvariable('is_numbered')
            and max(produced_to) - getvariable('as_of') > 180 as by_production,
        if(by_production, max(produced_to), getvariable('as_of') + 1) as due_day
    from core.listed_production
    where units > 0
    group by product
),

-- A silence starts after the last claim, or before the last hundredth of them.
silences as (
    select product, end_day as silent_from, later_claims as stragglers, due_day, by_production
    from days
    join reach using (product)
    where later_claims <= greatest(all_claims / 100, 1)
    qualify (later_claims = 0 or end_day = min(end_day) over (partition by product))
        and due_day - end_day >= if(getvariable('is_numbered'), 1, 21)
),

-- The rate is that of the last 10 claims, or ten times the stragglers, in whole periods. Older ones
-- would hide that it was falling anyway.
with_rate as (
    select silences.*, sum(days.claims) as recent_claims, min(days.first_day) as recent_from
    from silences
    join days on days.product = silences.product and days.end_day <= silent_from
    where days.later_claims - stragglers < 10 * greatest(stragglers, 1)
    group by all
),

covers as (
    select
        product, clock, cells.units, start_tick,
        start_tick + least(cells.warranty + grace, removed_age) * clock.ticks_per_unit as end_tick
    from core.unit_cells as cells
    join core.products using (product)
    where start_from is not null and product in (select product from silences)
),

exposed as (
    select
        with_rate.*, clock,
        tick_after(silent_from, clock) as silent_tick,
        tick_after(due_day, clock) as due_tick,
        sum(units * greatest(least(end_tick, silent_tick) - greatest(start_tick, tick(recent_from, clock)), 0)) as before,
        sum(units * greatest(least(end_tick, due_tick) - greatest(start_tick, silent_tick), 0)) as during
    from with_rate
    join covers using (product)
    group by all
)

select product, 'warning', 'stale_claims', format(
    '{} {}, which is {:g} {} before {}. If later claims are missing, {}: update the export or set `as_of`.',
    if(stragglers = 0, 'The newest claim is from', format('But for {:,}, the claims stop at', stragglers::bigint)),
    period_text(silent_from - 1),
    round(as_age(due_tick - silent_tick, clock), 1), regexp_replace(getvariable('unit'), '^(day|week|month|year)$', '\1s'),
    if(by_production, 'production ends', 'the as-of date'),
    if(by_production, 'the results are out of date', 'every rate is too low'))
from exposed
-- The chance that all of them come before is (before / (before + during)) ^ recent_claims, and
-- ln(1000) is about 7. With stragglers, the evidence must be far stronger.
where before > 0 and recent_claims * ln(1 + during / before) > 7 + 10 * stragglers
qualify row_number() over (partition by product order by silent_from) = 1;
