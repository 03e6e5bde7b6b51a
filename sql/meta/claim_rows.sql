-- Grain: one row per claim row, with all that `claim_audit` and `claim_facts` show of it.
create or replace table meta.claim_rows as
select
    claim_key, source_file, source_row, claim_id, product, component, status, is_paid,
    case
        when verdict is not null then claims.reason
        when short.cohort is not null then 'its period has more claims than recorded units'
        when is_before_sale then 'failed before a recorded sale, so it counts in the first interval'
        when sale_is_unknown then 'has no sale date, so its age is spread over the sales lag'
    end as reason,
    failure_code, serial, original,
    date_of(produced_from) as produced, date_of(sold_from) as sold,
    date_of(failed_from) as failed, date_of(reported_from) as reported,
    number_of(produced_from) as produced_number, number_of(failed_from) as failed_number,
    (age_from + age_to) / 2 as age,
    try_cast(count as bigint) as claims, failures::bigint as first_failures, cost, usage
from core.claims
left join (select product, component, cohort from core.short_cohorts) as short
    using (product, component, cohort);
