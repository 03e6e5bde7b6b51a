-- Grain: one row per claim row that a later row, `successor`, replaces; and per credit that only
-- reverses such a row, `reversed`. A credit replaces no charge.
create or replace table core.duplicates as
with with_last as (
    select
        *,
        {'claim_key': claim_key, 'file_number': file_number, 'file': source_file, 'row': source_row} as line,
        min(file_number) filter (not is_credit) over of_claim as first_file_charged,
        max(line) filter (may_replace and not is_credit) over of_claim as last_charge,
        max(line) filter (may_replace) over of_claim as last_line
    from core.claim_lines
    window of_claim as (partition by claim)
),

charges as (
    select
        *,
        case
            when file_number < last_charge.file_number then last_charge
            when claim_key < last_charge.claim_key and getvariable('lines') != 'sum' then last_charge
        end as successor
    from with_last
    where not is_credit
),

credits as (
    select
        *,
        case
            -- A later export of its claim, or of a credit note with an id of its own.
            when first_file_charged <= file_number and file_number < last_charge.file_number then last_charge
            when last_charge is null and file_number < last_line.file_number then last_line
            when file_number < last_copy.file_number then last_copy
        end as successor
    from (
        select *, max(line) over (partition by claim, cost, failed_from, reported_from) as last_copy
        from with_last
        where is_credit
    )
),

-- A charge that was reversed and booked anew is replaced already, and must not come off twice.
rebooked as (
    select credits.claim_key, charges.line as reversed
    from credits
    asof join charges
        on charges.claim = credits.claim and charges.cost = -credits.cost
        and charges.claim_key < credits.claim_key
    where credits.successor is null and charges.successor is not null
        and (charges.file_number = credits.file_number or not exists (
            from charges as own
            where (own.claim, own.file_number, own.cost) = (credits.claim, credits.file_number, -credits.cost)
        ))
)

select
    claim_key, successor.claim_key as successor, null::bigint as reversed,
    verdict('duplicate', format('is replaced by {}, row {}', successor.file, successor.row)) as verdict
from (select claim_key, successor from charges union all select claim_key, successor from credits) as lines
where lines.successor is not null
union all
select
    claim_key, null, reversed.claim_key,
    verdict('duplicate', format('is a credit for {}, row {}, which is replaced', reversed.file, reversed.row))
from rebooked;
