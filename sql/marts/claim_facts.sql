-- The claims that cost money: used ones, repeats, and those past the warranty.
-- A column of text follows for each of `attributes`: the unit's value, or else the claim's own.
-- Grain: one row per such claim row.
create view marts.claim_facts as
select
    claim_key::bigint as claim_key, -- Joins to `claim_audit`, within one run.
    product::varchar as product,
    component::varchar as component,
    serial::varchar as serial, -- The unit's serial number, as text.
    produced::date as produced, -- First day of the build period; joins to `calendar`.
    sold::date as sold, -- First day of the sale period; joins to `calendar`.
    failed::date as failed, -- First day of the failure period; joins to `calendar`.
    reported::date as reported, -- First day of the reporting period; joins to `calendar`.
    produced_number::integer as produced_number, -- The build period, where periods are plain numbers.
    failed_number::integer as failed_number, -- The failure period, where periods are plain numbers.
    age::double as age, -- The middle of the failure's interval of age.
    claims::bigint as claims, -- The claims that the row stands for.
    first_failures::bigint as first_failures, -- Those of them that enter the fit.
    (status = 'out_of_warranty')::boolean as is_out_of_warranty, -- True for a claim past the warranty.
    cost::double as cost, -- The cost of all its claims.
    usage::double as usage -- The unit's usage at failure.
from meta.claim_rows
where is_paid;
