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

select
    claim_key, product, component, serial, produced, sold, failed, reported, produced_number,
    failed_number, age, claims, first_failures, status = 'out_of_warranty' as is_out_of_warranty,
    cost, usage
from meta.claim_rows
where is_paid;
