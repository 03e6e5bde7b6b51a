-- Grain: one row per product, kind and wait.
select product, null::varchar as component, kind, wait, share from marts.waits;
