-- Grain: one row per claim row read, and per Nevada cell that holds returns. Costs are in the
-- report's currency.
create or replace view staging.claims as
select
    claims.* exclude (file_id, currency) replace (
        coalesce(product, getvariable('only_product')) as product,
        coalesce(count, 1) as count,
        cost * coalesce(rates.rate, 1) as cost
    ),
    upper(serial) as serial_key,
    coalesce(cost < 0 and (count < 0 or not getvariable('costs_are_negative')), false) as is_credit,
    file_number * 10_000_000_000 + source_row as claim_key
from named_claims as claims
left join currency_rates as rates on rates.written = claims.currency
union all by name
select
    * exclude (file_id, units),
    false as is_credit,
    file_number * 10_000_000_000 + row_number() over (
        partition by file_id order by source_row, failed_from, original) as claim_key
from staging.nevada
where is_return and (count > 0 or problem is not null);
