-- Grain: one row per readable claim row, with its product. A row tells what its product's dates
-- mean only if it is likely to stand. Claims are screened once that is settled, so this looks ahead
-- to those verdicts, and compares dates by their months.
create or replace temp macro month_of(day) as date_trunc('month', date '1970-01-01' + day);

create or replace temp view telling_claims as
with owned as (
    select
        claims.* replace (coalesce(claims.product, owner.product) as product),
        owner.serial_key is not null as has_unit
    from named_claims as claims
    left join serial_owners as owner on owner.serial_key = upper(claims.serial)
    where problem is null
),

built as (
    select product, min(produced_from) as first_day, max(produced_to) - 1 as last_day
    from named_production
    where problem is null
    group by product
    -- The span of all production serves the claims that name no product.
    union all
    select null, min(produced_from), max(produced_to) - 1
    from named_production
    where problem is null
    having count(product) = count(*)
),

screened as (
    select
        owned.*,
        coalesce(
            cost < 0
            or greatest(failed_from, reported_from) > getvariable('last_telling_day')
            or month_of(least(failed_to, sold_to) - 1) < month_of(produced_from)
            or month_of(produced_to - 1) < month_of(first_day)
            or month_of(produced_from) > month_of(last_day)
            or (produced_from is null and serial is not null and not has_unit)
            or (component is null and exists (from named_components) and upper(failure_code) not in (
                select upper(failure_code) from named_components where failure_code is not null)),
            false
        ) as is_rejected
    from owned
    left join built on built.product is not distinct from owned.product
)

select
    *,
    not is_rejected and (claim_id is null or 1 = row_number() over (
        partition by is_rejected, product, claim_id, component, upper(failure_code)
        order by file_number desc, source_row desc
    )) as is_telling
from screened;
