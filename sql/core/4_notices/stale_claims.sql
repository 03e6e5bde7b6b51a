-- Claims that stop early: at their usual rate, a silence this long would be very rare.
insert into marts.notices (product, level, topic, message)
select product, 'warning', 'stale_claims', format(
    'The newest claim is from {}, long before the as-of date. If later claims are missing, '
    'every rate is too low: update the export or set `as_of`.', period_text(end_known - 1))
from core.statuses
join core.products using (product)
where status = 'used'
    and getvariable('as_of') + 1 - end_known >= if(getvariable('is_numbered'), 1, 21)
    and (getvariable('as_of') + 1 - end_known) * claims / (end_known - first_known) > 7
    and product in (
        select product from core.unit_cells as cells join core.products using (product)
        where cells.units > 0 and start_from is not null and removed is null
            and age < cells.warranty + grace);
