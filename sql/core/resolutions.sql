-- Grain: one row per last day on which claims became known, with the lengths of their periods.
select
    greatest(failed_from, reported_from) as known_from,
    greatest(failed_to, reported_to) as known_to,
    count(*) as claims,
    min(failed_to - failed_from) as failed_length,
    min(produced_to - produced_from) as produced_length,
    min(sold_to - sold_from) as sold_length,
    min(reported_to - reported_from) as reported_length
from (
    select columns('^(failed|reported|produced|sold)_') from named_claims where problem is null
    union all by name
    select columns('^(failed|produced)_') from named_nevada where problem is null and is_return
)
group by all
order by known_to desc, known_from;
