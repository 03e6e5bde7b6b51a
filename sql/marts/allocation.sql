-- What each part must reach for the system to meet the target under [allocation].
-- Grain: one row per product, method and item.
create table marts.allocation (
    product varchar,
    method varchar, -- classical, minimum-effort, balanced, agree or cheapest.
    item varchar, -- A component, or a block at the top of the diagram.
    component varchar, -- The item's component; null for a block.
    age double,
    target double, -- The system reliability wanted at that age.
    reliability double, -- The item's reliability now.
    allocated double, -- The reliability asked of it.
    hazard_factor double, -- What its hazard must be multiplied by.
    allocated_rate double, -- The constant failure rate, while it runs, that gives `allocated`.
    halvings integer, -- Under cheapest: how often to halve its failures.
    spares integer, -- Under cheapest: the parallel spares to add to each copy.
    cost double, -- Under cheapest: what that costs.
    system_now double, -- The system's reliability now.
    system_allocated double, -- The system's reliability once every item is there.
    extrapolated boolean,
    basis varchar
);
