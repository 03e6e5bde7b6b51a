-- Grain: one row per product: how many components its rows name, and where the most are named.
with named as (
    select
        product, source_file, 'component' as named_by, component::varchar as component
    from staging.claims
    where problem is null
    union
    -- Without a components input, each failure code is a component.
    select product, source_file, 'failure_code', upper(failure_code)
    from staging.claims
    where problem is null and component is null
        and not exists (from raw.files where input = 'components')
    union
    select product, source_file, 'component', component::varchar from staging.life
    union
    select product, source_file, 'component', component::varchar from staging.component_rows
)

select
    product,
    count(distinct component) as components,
    mode({'source_file': source_file, 'named_by': named_by}) as place
from named
where component is not null
group by product
order by components desc, product;
