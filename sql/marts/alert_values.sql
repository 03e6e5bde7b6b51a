-- How each alert's failures differ from the component's other failures, attribute by attribute.
-- Grain: one row per alert, attribute and value that some of its failures have.
create table marts.alert_values (
    product varchar,
    component varchar,
    kind varchar, -- The alert's kind; with its period, joins to `alerts`.
    period date, -- The alert's period; null where periods are plain numbers.
    period_number integer, -- The alert's period, where periods are plain numbers.
    attribute varchar, -- As `attributes` names it.
    value varchar, -- The failures' value of that attribute.
    is_of_units boolean, -- True if production has the attribute; false if only claims do.
    failures bigint, -- The alert's first failures that have the value.
    share double, -- Their share of those of the alert that have any value.
    other_share double, -- The same share among the other failures, at the same ages.
    p_value double, -- The chance of so large a share, were the alert's failures like the others.
    is_significant boolean -- True if the value stands out, allowing for the number of values. It need not be the cause.
);
