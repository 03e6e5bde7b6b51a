-- The first failures that became known in (cutoff, until], of the units built by the cutoff.
-- Grain: one row per product and component (null: all).
select product, component, sum(failures) as actual
from core.claim_cells
where produced_from <= getvariable('cutoff')
    and known_from > getvariable('cutoff') and known_from <= getvariable('until')
group by grouping sets ((product, component), (product));
