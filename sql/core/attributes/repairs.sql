-- For each product, the first failures in the repair that a typical one is part of.
with repairs as (
    select product, count(*) as parts, sum(failures) as failures
    from core.claims
    where failures > 0
    group by product, failed_from, hash(coalesce(serial_key, claim_id, claim_key::varchar))
)

select product, sum(parts * failures) / sum(failures) from repairs group by product;
