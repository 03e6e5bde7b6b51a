-- One product's rows of `production_facts`, divided by the attributes. The braces are filled in.
insert into marts.production_facts
with summed as (
    select produced_from, sold_from, columns('^code_'), sum(units.units) as units
    from core.attributed_units as units
    join core.production using (production_row)
    where units.product = {product}::product_name
    group by all
)

select
    {product}, date_of(produced_from), date_of(sold_from), number_of(produced_from),
    number_of(sold_from), units, {values}
from summed
{joins};
