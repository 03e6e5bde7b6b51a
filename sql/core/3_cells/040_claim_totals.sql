-- Grain: one row per product and component with paid claims.
create or replace table core.claim_totals as
select
    product, component,
    sum(failures) as failures,
    sum(repeats) as repeats,
    sum(goodwill) as goodwill,
    sum(with_serial) as with_serial,
    sum(costed_rows)::double as costed_rows,
    sum(costed_claims) as costed_claims,
    sum(cost)::double as cost,
    sum(squared_cost)::double as squared_cost
from core.claim_cells
group by product, component;
