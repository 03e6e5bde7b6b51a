-- Grain: one row per product that has claims to share, build period and start period, with the
-- dates that its units span. These are what such claims are shared among.
create or replace table core.whole_cohorts as
select
    product, built, start,
    min(produced_from) as produced_from,
    max(produced_to) as produced_to,
    min(sold_from) filter (cells_count_from_sale) as sold_from,
    max(sold_to) filter (cells_count_from_sale) as sold_to
from core.starts
join core.products using (product)
where shares_claims and starts.units > 0 and start is not null
group by product, built, start;
