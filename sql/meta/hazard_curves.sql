-- The statistics fill this, and `curve_pieces` reads it.
-- Grain: one row per product, component (null: the system) and age at which its curve bends.
create temp table hazard_curves (product varchar, component varchar, age double, hazard double);
