-- What becomes of a claim row, and why.
create temp type if not exists claim_status as enum (
    'after_as_of', 'before_claims_from', 'duplicate', 'invalid', 'no_production', 'out_of_warranty',
    'repeat', 'unmapped', 'used'
);

create or replace temp macro verdict(status, reason) as
    {'status': status::claim_status, 'reason': reason};
