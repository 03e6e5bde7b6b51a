-- Grain: one row per product, component (null: all) and length of warranty.
select * exclude (basis) from marts.warranty_costs;
