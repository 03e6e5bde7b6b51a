-- Grain: one row per product and period. A chart repeats a cohort for each component.
create or replace table staging.nevada_cohorts as
with by_component as (
    select
        product, component, produced_from, produced_to,
        sum(units) as units,
        min(source_file) as first_file,
        max(source_file) as source_file,
        arg_max(source_row, (source_file, source_row)) as source_row
    from staging.nevada
    where not is_return and problem is null
    group by all
)

select
    product, produced_from, produced_to,
    max(units) as units,
    arg_max(source_file, (source_file, source_row)) as source_file,
    arg_max(source_row, (source_file, source_row)) as source_row,
    case
        when product is null then 'column "product": is needed in a project of several products'
        when product in (
            select coalesce(product, getvariable('only_product')) from named_production
        ) then 'column "units": production lists this product too, so its units would count twice'
        when min(units) != max(units)
            then 'column "units": differs between the components of this cohort'
        when bool_or(first_file != source_file)
            then 'column "produced": this cohort is also in ' || min(first_file)
    end as problem
from by_component
group by product, produced_from, produced_to;
