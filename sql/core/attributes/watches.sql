create or replace temp macro in_quarters(age, quarter) as
    least(floor(greatest(age, 0) / quarter + 1e-6), getvariable('never'))::integer;

-- Grain: one row per row of core.production whose units are in service: see `Watches`.
create or replace table core.watches as
with aged as (
    select
        production_row, product, built, start,
        middle_tick(start_from, start_to, clock) as start_tick,
        least(
            age_reached(start_tick, clock.end_tick, clock),
            if(removed_from is null, null, as_age(middle_tick(removed_from, removed_to, clock) - start_tick, clock))
        ) as watched_to,
        -- Ages from the sale cannot be held against claims that mostly count from the build.
        if(has_sales and not cells_count_from_sale, getvariable('never'), in_quarters(watched_to, quarter)) as age,
        in_quarters(starts.warranty + grace, quarter) as cover
    from core.starts
    join (select product, clock, has_sales, cells_count_from_sale, grace from core.products) using (product)
    join age_quarters using (product)
    where start_from is not null
)

select
    production_row, product, built, start, age, cover,
    (dense_rank() over (partition by product order by built, start, age, cover) - 1)::integer as watch
from aged;
