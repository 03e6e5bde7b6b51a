-- Grain: one row per product, with its clock, what its ages count from and what can be corrected.
create or replace table core.products as
with clocks as (
    select product, struct_pack(*columns(* exclude (product))) as clock from product_clocks
),

built as (
    select
        product,
        max(as_age(tick_after(sold_to, clock) - tick(produced_from, clock), clock)) as longest_lag,
        bool_or(lists_sales) as lists_sales,
        min(produced_from) as first_built,
        max(warranty) as longest_warranty,
        sum(units) as units
    from core.production
    join clocks using (product)
    group by product
),

claimed as (
    select
        product,
        sum(claims) as claims,
        sum(claims) filter (sold_from is not null) as sold_claims,
        sum(reported_claims) as reported_claims,
        sum(claims_of_unsold_units) as claims_of_unsold_units,
        sum(claims_of_unknown_sale) as claims_of_unknown_sale,
        bool_or(produced_from is null) as lacks_build_dates,
        max(as_age(tick_after(sold_to, clock) - tick(produced_from, clock), clock)) as longest_lag
    from core.claim_periods
    join clocks using (product)
    group by product
),

sourced as (
    select
        settings.* replace (
            greatest(settings.longest_lag, built.longest_lag, claimed.longest_lag) as longest_lag,
            -- The longest in force; null if some cover has no end.
            nullif(coalesce(longest_warranty, settings.warranty), 'infinity') as warranty
        ),
        clock, built.first_built, built.units,
        -- Units without a sale date that claim all the same were sold; the date is only missing.
        coalesce(
            lists_sales and sold_claims >= getvariable('min_waits')
            and claims_of_unsold_units > greatest(2, 0.02 * claims), false) as lacks_sale_dates,
        coalesce(lists_sales and not lacks_sale_dates, false) as has_sales,
        -- The few claims whose sale is unknown can be shared out by what the others show.
        has_sales and coalesce(claims_of_unknown_sale <= claims / 2, true) as cells_count_from_sale,
        coalesce(
            lacks_build_dates or (cells_count_from_sale and claims_of_unknown_sale > 0), false
        ) as shares_claims,
        coalesce(sold_claims, 0) as sold_claims,
        coalesce(reported_claims, 0) as reported_claims,
        case
            when has_sales then 'production'
            when lag_is_given then 'given'
            when corrects_lag and sold_claims >= getvariable('min_waits') then 'claims'
        end as lag_source,
        case
            when delay_is_given then 'given'
            when corrects_delay and reported_claims >= getvariable('min_waits') then 'claims'
        end as delay_source
    from product_settings as settings
    left join clocks using (product)
    left join built using (product)
    left join claimed using (product)
)

-- Grace stands in for shelf time, so it goes once the time of sale is known.
select * replace (if(lag_source is null, grace, 0) as grace) from sourced;
