-- The paid claims by the period in which they became known, in steps that the forecast carries on.
-- Grain: one row per product, component (null: all) and period.
create table marts.claims_by_period (
    product varchar,
    component varchar, -- The component; null for the whole product.
    periods_ahead integer, -- 0 for the period that ends on the as-of day, -1 for the one before.
    period date, -- The period's first day; null where periods are plain numbers.
    period_end date, -- Its last day.
    period_number integer, -- Its first period, where periods are plain numbers.
    period_end_number integer, -- Its last period, where periods are plain numbers.
    first_failures bigint, -- As `expected` in `forecast` counts them.
    claims bigint, -- Every claim, repeats and goodwill too.
    cost double -- What those cost, as far as it is recorded; null if none has a cost.
);

insert into marts.claims_by_period
with series as (
    select product, component from core.claim_totals
    union all
    select distinct product, null from past_steps
),

stepped as (
    select
        arrived.product, arrived.component, steps.first_day,
        sum(failures) as failures, sum(claims) as claims,
        sum(cost) filter (costed_claims > 0 or cost != 0) as cost
    from core.arrived_claims as arrived
    asof join past_steps as steps
        on steps.product = arrived.product and arrived.known_from >= steps.first_day
    group by grouping sets (
        (arrived.product, arrived.component, steps.first_day), (arrived.product, steps.first_day)
    )
)

select
    series.product, series.component,
    1 - row_number() over (partition by series.product, series.component order by end_day desc),
    date_of(steps.first_day), date_of(end_day - 1), number_of(steps.first_day), number_of(end_day - 1),
    coalesce(failures, 0), coalesce(claims, 0), cost
from series
join past_steps as steps using (product)
left join stepped
    on stepped.product = series.product
    and stepped.component is not distinct from series.component
    and stepped.first_day = steps.first_day
order by all;
