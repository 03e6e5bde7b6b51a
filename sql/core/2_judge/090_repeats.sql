-- A unit's part fails for the first time only once. Its later claims are repeats.
with repeats as (
    select
        claim_key,
        format(
            'this unit''s part first failed in {}, row {}',
            first_value(source_file) over earliest_first, first_value(source_row) over earliest_first
        ) as reason
    from core.aged_claims
    semi join core.repeated_serials on serial_hash = hash(serial_key)
    where status = 'used' and count > 0
    window earliest_first as (
        partition by product, serial_key, component order by failed_from, claim_key
    )
    qualify row_number() over earliest_first > 1
)

update core.aged_claims set status = 'repeat', reason = repeats.reason
from repeats
where aged_claims.claim_key = repeats.claim_key;
