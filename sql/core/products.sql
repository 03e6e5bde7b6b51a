-- Grain: one row per product, with what its ages count from and what can be corrected.
create or replace table core.products as
with built as (
    select
        product,
        bool_or(has_sales) as lists_sales,
        as_age(max(tick_after(sold_to) - tick(produced_from))) as longest_lag,
        min(produced_from) as first_built,
        max(produced_to) as end_built,
        sum(units) as units
    from core.production
    group by product
),

claimed as (
    select
        product,
        sum(claims) filter (sold_from is not null) as sold_claims,
        sum(claims) filter (sold_from is null) as unsold_claims,
        sum(reported_claims) as reported_claims,
        sum(claims_without_sale) as claims_without_sale,
        sum(claims) as claims,
        as_age(max(tick_after(sold_to) - tick(produced_from))) as longest_lag
    from core.claim_periods
    group by product
),

sourced as (
    select
        settings.* replace (
            greatest(settings.longest_lag, built.longest_lag, claimed.longest_lag) as longest_lag),
        -- Units without a sale date that claim all the same were sold; the date is only missing.
        coalesce(
            lists_sales and sold_claims >= getvariable('min_waits')
            and claims_without_sale > greatest(2, 0.02 * claims), false) as lacks_sale_dates,
        coalesce(lists_sales and not lacks_sale_dates, false) as has_sales,
        built.first_built, built.end_built, built.units,
        coalesce(sold_claims, 0) as sold_claims,
        coalesce(reported_claims, 0) as reported_claims,
        has_sales and unsold_claims is null as cells_count_from_sale,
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
    left join built using (product)
    left join claimed using (product)
)

-- Grace stands in for shelf time, so it goes once the time of sale is known.
select * replace (if(lag_source is null, grace, 0) as grace) from sourced;
