-- Removals of units that production does not list.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'unmatched_removals', format(
    'Removed units that match no production are ignored, so rates may be too low: {:,}. The first '
    'is in {}, row {}. Check its product, serial and dates.',
    sum(count)::bigint, min(source_file), arg_min(source_row, (source_file, source_row)))
from (
    select * replace (if(product in (select product from core.products), product, null) as product)
    from core.counted_removals
)
where production_row is null
group by product;
