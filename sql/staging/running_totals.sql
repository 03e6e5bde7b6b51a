-- Grain: one row per series and period of an input whose amounts may be running totals, with the
-- first row of that period. A series is a cohort's component, or a product's production. The names
-- in braces are filled in.
with periods as (
    select
        product, ({series}) as series, {date}_from as period,
        sum({amount}) as total, sum({cost}) as total_cost,
        arg_min({{'file_id': file_id, 'source_row': source_row, 'source_file': source_file}},
            (file_number, source_row)) as first_row
    from named_{input}
    where problem is null and {amount} is not null
    group by all
),

-- A total that falls has taken back some of what came before.
settled as (
    select
        *,
        min(total) over (partition by product, series order by period desc) as settled_total
    from periods
)

select
    product, series, period, unnest(first_row), total, total_cost,
    total - lag(total) over in_order as change,
    settled_total - lag(settled_total, 1, 0) over in_order as own_amount,
    total_cost - coalesce(lag(total_cost ignore nulls) over in_order, 0) as own_cost,
    row_number() over in_order as position,
    count(*) over (partition by product, series) as periods
from settled
window in_order as (partition by product, series order by period)
