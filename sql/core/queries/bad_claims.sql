-- The first 20 claim rows that are invalid or unmapped.
select source_file, source_row, status, reason
from core.claims
where status in ('invalid', 'unmapped')
order by source_file, source_row, reason
limit 20;
