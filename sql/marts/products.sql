-- The product dimension, with the assumptions that its results rest on.
-- Grain: one row per product.
create table marts.products (
    product varchar, -- The product's name.
    unit varchar, -- The unit of every age.
    as_of date, -- The last day that the claims cover.
    as_of_number integer, -- The last period that they cover, where periods are plain numbers.
    warranty double, -- The warranty's length; null if it has no limit.
    grace double, -- Added to the warranty for time on the shelf.
    ages varchar, -- The age convention: midpoint, interval or exact.
    ages_from varchar, -- What ages count from: production or sale.
    rollup varchar, -- How two modes become one curve.
    confidence double, -- The level of every interval.
    units bigint, -- Units built; null without a production input.
    claims bigint, -- Claims used in its fits.
    period_length varchar -- What its cohorts are counted in: week, month, quarter or year; null without dates.
);

insert into marts.products
select
    product, getvariable('unit'),
    case when units is not null then date_of(getvariable('as_of')) end,
    case when units is not null then number_of(getvariable('as_of')) end,
    warranty, grace, getvariable('ages'),
    case when units is not null then if(lag_source is null and sold_claims = 0, 'production', 'sale') end,
    getvariable('rollup'), getvariable('confidence'), units, coalesce(failures, 0),
    case when not getvariable('is_numbered') then clock.period_kind end
from core.products
left join (select product, sum(failures) as failures from core.claim_totals group by product)
    using (product)
order by product;
