-- Grain: one row per usable production row, with its warranty and any removal by serial number.
create or replace view core.units as
select
    production.* replace (coalesce(production.warranty, settings.warranty, 'infinity') as warranty),
    removed_from, removed_to
from staging.production
join product_settings as settings using (product)
left join core.removed_units using (product, serial_key);
