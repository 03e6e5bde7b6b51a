-- Grain: one row per product and component, with its methods side by side.
with by_method as (
    select
        product, component,
        any_value(if(length(margin) > 60, left(margin, 59) || '…', margin)) as margin,
        max(probability) filter (method = 'fosm') as fosm,
        max(probability) filter (method = 'form') as form,
        max(probability) filter (method = 'sorm') as sorm,
        max(probability) filter (method = 'simulation') as simulation,
        max(standard_error) as standard_error,
        max(reliability_index) filter (method = 'form') as reliability_index,
        coalesce(max(problem) filter (method = 'form'), 'found') as problem
    from marts.limit_states
    group by product, component
)

select by_method.*, failure_probability
from by_method
join marts.stress_strength using (product, component)
order by failure_probability desc, component;
