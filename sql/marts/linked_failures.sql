-- Components that fail together more than chance explains.
-- Grain: one row per product and pair of components.
create table marts.linked_failures (
    product varchar,
    component varchar,
    other_component varchar, -- The component that fails with it.
    together bigint -- Repairs, or exact failure ages, that they share.
);
