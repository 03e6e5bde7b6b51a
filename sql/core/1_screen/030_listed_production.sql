-- Grain: one row per product, dates, warranty and compared groups, whatever the as-of day.
create or replace table core.listed_production as
select
    product, produced_from, produced_to, sold_from, sold_to, removed_from, removed_to, warranty, groups,
    sum(units) as units,
    count(*) as rows
from core.units
group by all;
