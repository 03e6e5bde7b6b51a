-- The claims' half of the cells: every count of claims is a margin of this table.
-- Grain: one row per product, component, dates, compared groups and what is known of the unit.
create or replace table core.claim_cells as
select
    product, component, groups, unit_warranty, removed_from, removed_to, cohort,
    produced_from, produced_to, sold_from, sold_to, origin_from, origin_to, failed_from, failed_to,
    reported_from, reported_to, known_from, sale_is_unknown, is_shared, age_from, age_to,
    sum(failures) as failures,
    coalesce(sum(count - failures) filter (status != 'out_of_warranty'), 0) as repeats,
    coalesce(sum(count) filter (status = 'out_of_warranty'), 0) as goodwill,
    coalesce(sum(count) filter (serial_key is not null), 0) as with_serial,
    count(*) filter (cost is not null and count > 0) as costed_rows,
    coalesce(sum(count) filter (cost is not null), 0) as costed_claims,
    -- Decimals add up the same in any order, so that two runs agree to the last digit.
    coalesce(sum(try_cast(cost as decimal(18, 4))), 0) as cost,
    coalesce(sum(try_cast(cost * cost / nullif(count, 0) as decimal(18, 2))), 0) as squared_cost
from core.claims
where is_paid
group by all;
