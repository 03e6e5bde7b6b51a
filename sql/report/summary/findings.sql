-- Grain: one row per finding. Known changes come first, and then the others by their size times
-- their component's failures.
select product, component, kind, description, is_known_change
from marts.findings
left join (select product, component, failures from marts.component_fits) using (product, component)
order by
    is_known_change desc, abs(ln(factor)) * failures desc,
    product, component, kind, period, period_number;
