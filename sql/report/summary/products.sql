-- Grain: one row per product, with all that its summary says.
with critical as (
    select product, list({'age': age, 'names': names} order by age) as critical
    from (
        select product, age, list(component order by rank) as names
        from marts.component_reliability
        where is_horizon and rank <= 3 and reliability < 1
        group by product, age
    )
    group by product
),

costliest as (
    select product, list(component order by cost_per_unit desc, component)[:3] as costliest
    from report_outlook
    where component is not null and cost_per_unit > 0
    group by product
),

bases as (
    select product, list({'basis': basis, 'names': names} order by len(names), basis) as bases
    from (
        select product, basis, list(component order by component) as names
        from report_components
        where rank is not null
        group by product, basis
    )
    group by product
),

parts as (
    select
        product,
        count(*) as components,
        count(rank) as components_in_system,
        count(rank) filter (has_no_interval) as components_without_interval,
        -- Past this share of the failures, they make the product's interval far too narrow.
        coalesce(
            sum(failing) filter (has_no_interval and rank is not null)
                > 0.1 * sum(failing) filter (rank is not null),
            false
        ) as has_no_interval,
        sum(claims_paid)::bigint as claims_paid,
        sum(cost_paid) as cost_paid
    from report_components
    group by product
)

select
    products.*,
    headlines.* exclude (product) replace (
        if(has_no_interval, null, at_least) as at_least,
        if(has_no_interval, null, at_most) as at_most
    ),
    outlook.* exclude (product, component),
    parts.* exclude (product),
    critical, costliest, bases, usage_limit,
    product in (select product from marts.life_table) as is_observed,
    product in (select product from marts.production_facts where coalesce(sold::varchar, sold_number::varchar) is not null)
        and product not in (
            select product from marts.notices where topic = 'cells_from_build'
        ) as cohorts_count_from_sale
from marts.products
left join report_headlines as headlines using (product)
left join (from report_outlook where component is null) as outlook using (product)
left join parts using (product)
left join critical using (product)
left join costliest using (product)
left join bases using (product)
left join marts.usage_rates using (product)
order by product;
