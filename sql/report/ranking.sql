-- Grain: one row per product, horizon and each of its ten most critical components.
with by_count as (
    select product, component, failures,
        rank() over (partition by product order by failures desc) as count_rank
    from marts.component_fits
    where failures is not null
)

select
    product, age, component, rank, basis, extrapolated, failures, count_rank,
    1 - reliability as failing,
    coalesce(failing / nullif(max(failing) over (partition by product, age), 0), 0) as bar
from marts.component_reliability
left join by_count using (product, component)
where is_horizon and rank <= 10
order by product, age, rank;
