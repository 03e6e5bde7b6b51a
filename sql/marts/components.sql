-- The component dimension.
-- Grain: one row per product and component.
create table marts.components (
    component_key varchar, -- `product` and `component` in one text, for tools that join on one column.
    product varchar,
    component varchar, -- The component's name.
    subsystem varchar, -- The subsystem that it belongs to.
    quantity integer, -- Copies in one unit of the product.
    in_system boolean, -- False for a part whose failure does not stop the product.
    warranty double, -- The age at which its cover ends, grace included.
    claims bigint, -- Its paid claims: used, repeated or past the warranty.
    cost double -- Their recorded cost.
);

insert into marts.components
select
    product || ' / ' || component, product, component, subsystem, quantity, in_system, cover,
    coalesce(failures + repeats + goodwill, 0), case when costed_claims > 0 then cost end
from core.components
left join core.claim_totals using (product, component)
order by component_id;
