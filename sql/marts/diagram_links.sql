-- The links of the diagram's networks.
-- Grain: one row per product, network and link.
create table marts.diagram_links (
    product varchar,
    network varchar, -- The network's node.
    link_from varchar, -- The child that the link leaves, or in.
    link_to varchar -- The child that it reaches, or out.
);
