-- The units built up to the as-of date. A column of text follows for each of `attributes`.
-- Grain: one row per product, build period, sale period and values of the attributes.
create table marts.production_facts (
    product varchar,
    produced date, -- First day of the build period; joins to `calendar`.
    sold date, -- First day of the sale period; null if unsold or not recorded.
    produced_number integer, -- The build period, where periods are plain numbers.
    sold_number integer, -- The sale period, where periods are plain numbers.
    units bigint -- Units built.
);

insert into marts.production_facts
select
    product, date_of(produced_from), date_of(sold_from), number_of(produced_from),
    number_of(sold_from), sum(units)
from core.production
group by all
order by all;
