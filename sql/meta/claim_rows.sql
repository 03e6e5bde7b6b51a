-- Grain: one row per claim row, with all that `claim_audit` and `claim_facts` show of it.
create or replace table meta.claim_rows as
select
    claim_key, source_file, source_row, claim_id, product, component, status, is_paid,
    if(status = 'used' and short.cohort is not null,
        'its period has more claims than recorded units', claims.reason) as reason,
    failure_code, serial, original,
    date_of(produced_from) as produced, date_of(sold_from) as sold,
    date_of(failed_from) as failed, date_of(reported_from) as reported,
    number_of(produced_from) as produced_number, number_of(failed_from) as failed_number,
    (age_from + age_to) / 2 as age,
    try_cast(count as bigint) as claims, failures::bigint as first_failures, cost, usage
from core.claims
left join (select product, component, cohort from core.short_cohorts) as short
    using (product, component, cohort);
