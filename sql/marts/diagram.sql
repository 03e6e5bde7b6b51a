-- The block diagram as it was evaluated. Empty for a product without one.
-- Grain: one row per product and node.
create table marts.diagram (
    product varchar,
    position integer, -- The node's number, parents first.
    parent_position integer, -- Its parent's number; null at the top.
    node varchar, -- Its name.
    kind varchar, -- series, parallel, k_of_n, consecutive, standby, network or leaf.
    k integer, -- The k of a k_of_n or consecutive block.
    component varchar, -- A leaf's component.
    part varchar, -- The physical part that it shares with other leaves.
    copies integer -- The copies in series that a leaf stands for.
);
