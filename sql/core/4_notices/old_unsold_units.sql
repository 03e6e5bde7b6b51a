-- Units that pass for unsold long after the others were sold.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'old_unsold_units', format(
    '{:.0f}% of the units have no sale date although nearly all sales come sooner. They count as '
    'unsold and not at risk. If their dates are only unknown, rates are far too high: set '
    'sold = "" under [columns.production], and the lag is estimated from the claims.',
    100 * sum(units) filter (sold_from is null and getvariable('as_of') - produced_from > long_lag) / sum(units))
from (from core.production where removed_from is null or sold_from is not null)
semi join (from core.products where has_sales) using (product)
join (
    select product, quantile_cont(sold_to - produced_from, 0.95) as long_lag
    from core.production group by product
) using (product)
group by product
having sum(units) filter (sold_from is null and getvariable('as_of') - produced_from > long_lag)
    > 0.1 * sum(units);
