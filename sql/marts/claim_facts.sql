-- The claims that cost money: used ones, repeats, and those past the warranty.
-- Grain: one row per such claim row.
create table marts.claim_facts (
    claim_key bigint, -- Joins to `claim_audit`, within one run.
    product varchar,
    component varchar,
    serial varchar, -- The unit's serial number, as text.
    produced date, -- First day of the build period; joins to `calendar`.
    sold date, -- First day of the sale period; joins to `calendar`.
    failed date, -- First day of the failure period; joins to `calendar`.
    reported date, -- First day of the reporting period; joins to `calendar`.
    produced_number integer, -- The build period, where periods are plain numbers.
    failed_number integer, -- The failure period, where periods are plain numbers.
    age double, -- The middle of the failure's interval of age.
    claims bigint, -- The claims that the row stands for.
    first_failures bigint, -- Those of them that enter the fit.
    is_out_of_warranty boolean, -- True for a claim past the warranty.
    cost double, -- The cost of all its claims.
    usage double -- The unit's usage at failure.
);

insert into marts.claim_facts
select
    claim_key, product, component, serial,
    date_of(produced_from), date_of(sold_from), date_of(failed_from), date_of(reported_from),
    number_of(produced_from), number_of(failed_from),
    (age_from + age_to) / 2, count, failures, status = 'out_of_warranty', cost, usage
from core.paid_claims;
