-- Rows that count as one unit, but do not look like one.
insert into marts.notices (product, level, topic, message)
with overworked as (
    select product, min(serial) as serial, count(*) - 1 as lost
    from core.claims
    semi join core.repeated_serials on serial_hash = hash(serial_key)
    where is_paid
    group by product, serial_key, component
    having count(*) > 6 or count(distinct produced_from) > 1
)

select product, 'warning', 'doubtful_repeats', format(
    'Some serials, such as "{}", have very many claims or several build dates. If they are '
    'placeholders, {:,} first failures are taken for repeats.', min(serial), sum(lost)::bigint)
from overworked
group by product;
