-- Grain: one row per product with production: the dates within which its claims must lie.
create or replace table core.claim_windows as
select
    product,
    min(produced_from) as first_built,
    max(produced_to) as end_built,
    any_value(claims_from) as claims_from,
    product in (
        select product from staging.claims
        where problem is null and product is not null
            and (produced_from is not null or serial is not null)
    ) as claims_name_their_units
from core.listed_production
join product_settings using (product)
where produced_from <= getvariable('given_as_of')
group by product;
