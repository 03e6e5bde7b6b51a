-- Units whose cover has no end.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'no_warranty',
    'No `warranty` is set, so every unit is taken to report failures for ever. If cover ends, '
    'older units look sounder than they are.'
from core.products
where warranty is null and units is not null;
