-- The claims that cost money: used ones, repeats, and those past the warranty.
-- Grain: one row per such claim row.
create table marts.claim_facts (
    source_file varchar,
    source_row bigint,
    product varchar,
    component varchar,
    status varchar, -- used, repeat or out_of_warranty.
    serial varchar, -- The unit's serial number, as text.
    produced date, -- First day of the build period; joins to `calendar`.
    sold date, -- First day of the sale period; joins to `calendar`.
    failed date, -- First day of the failure period; joins to `calendar`.
    reported date, -- First day of the reporting period; joins to `calendar`.
    produced_number integer, -- The build period, where periods are plain numbers.
    failed_number integer, -- The failure period, where periods are plain numbers.
    age double, -- The middle of the failure's interval of age.
    claims bigint, -- The claims that the row stands for.
    cost double, -- The cost of all of them.
    usage double -- The unit's usage at failure.
);

insert into marts.claim_facts
select
    source_file, source_row, product, component, status, serial,
    date_of(produced_from), date_of(sold_from), date_of(failed_from), date_of(reported_from),
    number_of(produced_from), number_of(failed_from),
    (age_from + age_to) / 2, count, cost, usage
from core.paid_claims;
