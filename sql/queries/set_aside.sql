-- Which claim rows were not used, and why?
select status, source_file, count(*) as rows, min(source_row) as first_row, arg_min(reason, source_row) as its_reason
from marts.claim_audit
where status != 'used'
group by status, source_file
order by rows desc;
