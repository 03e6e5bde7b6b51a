-- Why each reserve differs from the run before:
-- reserve_before + new_units - paid + outlook + price = reserve.
-- Grain: one row per product and component (null: all) whose reserve either run has.
with latest as (select max(run_id) as run_id from history.runs),

paired as (
    select
        product, component,
        coalesce(before.reserve, 0) as reserve_before,
        coalesce(now.reserve, 0) as reserve,
        -- The units built since, at the cost that was expected of them.
        coalesce((now.units - before.units) * before.next_cost_per_unit, 0) as new_units,
        coalesce(now.paid - before.paid, 0) as paid,
        -- The claims to come, at the change in the cost of each.
        coalesce(
            now.reserve - now.remaining_claims * before.reserve / nullif(before.remaining_claims, 0), 0
        ) as price
    from (from history.component_reserves where run_id = (from latest)) as now
    full join (from history.component_reserves where run_id = (from latest) - 1) as before
        using (product, component)
    where exists (from history.component_reserves where run_id = (from latest) - 1)
)

select
    product, component,
    sum(reserve_before) as reserve_before,
    sum(new_units) as new_units,
    sum(paid) as paid,
    -- More or fewer claims are expected in all.
    sum(reserve - reserve_before - new_units + paid - price) as outlook,
    sum(price) as price,
    sum(reserve) as reserve
from paired
group by grouping sets ((product, component), (product))
order by product, component nulls first;
