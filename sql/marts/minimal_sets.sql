-- The minimal tie and cut sets of a diagram that is no plain series, up to 500 of each.
-- Grain: one row per product, kind, set and element.
create table marts.minimal_sets (
    product varchar,
    kind varchar, -- tie (the system works if all of these do) or cut (it fails if all of these do).
    set_number integer, -- The set's number, smallest sets first.
    size integer, -- The elements in the set.
    element varchar -- One of them, as in `importance`.
);
