-- Grain: one row per product and component (null: all), with the failures in each of its cells.
select product, component, claims from meta.cohort_lines;
