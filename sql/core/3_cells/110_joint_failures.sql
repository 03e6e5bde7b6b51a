-- Grain: one row per product and pair of components that failed in the same repair: under one
-- claim id, or on one unit in one period.
create or replace table core.joint_failures as
with repairs as materialized (
    select product, component, hash(product, claim_id) as repair
    from core.claims
    semi join core.repeated_ids on id_hash = hash(claim_id)
    where failures > 0 and serial_key is null
    union all
    select product, component, hash(product, serial_key, failed_from)
    from core.claims
    semi join core.repeated_serials on serial_hash = hash(serial_key)
    where failures > 0
),

-- An id on very many lines is a batch of claims, not one repair.
shared as materialized (
    select * from repairs
    semi join (select repair from repairs group by repair having count(*) between 2 and 20) using (repair)
)

select one.product, one.component, other.component as other_component, count(*) as together
from shared as one
join shared as other on one.repair = other.repair and one.component < other.component
group by all;
