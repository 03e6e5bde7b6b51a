-- Grain: one row per product, component and date on which paid claims became known.
create or replace view core.arrived_claims as
select
    product, component, known_from,
    sum(failures) as failures,
    sum(failures + repeats + goodwill) as claims,
    sum(costed_claims) as costed_claims,
    sum(cost) as cost
from core.claim_cells
group by all;
