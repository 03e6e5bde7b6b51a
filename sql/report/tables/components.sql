-- Grain: one row per product and component, the most critical first.
select
    report_components.*,
    report_outlook.* exclude (product, component),
    if(failures is null, null, rank() over (partition by product order by failures desc))
        as rank_by_failures
from report_components
left join report_outlook using (product, component)
order by product, rank nulls last, component;
