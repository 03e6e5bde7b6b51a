-- Grain: one row per usable production row up to the as-of day. The braces are filled in: a column
-- for each attribute, which numbers its values from 1 and is null where there is none. With a serial
-- number for each unit there are millions of rows, so they hold no dates and no text.
create or replace table core.attributed_units as
select units.product, production_row::integer as production_row, units.units, {codes}
from core.units
join core.production
    on production.product = units.product
    and production.produced_from = units.produced_from
    and production.produced_to = units.produced_to
    and production.warranty = units.warranty
    and production.groups is not distinct from units.groups
    and production.sold_from is not distinct from if(units.sold_from <= getvariable('as_of'), units.sold_from, null)
    and production.sold_to is not distinct from if(units.sold_from <= getvariable('as_of'), units.sold_to, null)
    and production.removed_from is not distinct from if(units.removed_from <= getvariable('as_of'), units.removed_from, null)
    and production.removed_to is not distinct from if(units.removed_from <= getvariable('as_of'), units.removed_to, null)
{joins};
