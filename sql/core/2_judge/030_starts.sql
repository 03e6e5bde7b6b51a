-- Grain: as core.production, with the date that its units' ages count from (null: unsold), and
-- the whole periods of its cell.
create or replace view core.starts as
select
    production.*,
    if(has_sales, sold_from, produced_from) as start_from,
    if(has_sales, sold_to, produced_to) as start_to,
    period_of(produced_from, produced_to, clock) as built,
    if(cells_count_from_sale, period_of(sold_from, sold_to, clock), built) as start
from core.production
join core.products using (product);
