-- Add this run's results to the history.

insert into history.inputs
select getvariable('run_id'), input, file, sha256, rows, parsed_this_run from raw.files;

insert into history.component_fits
select
    getvariable('run_id'), product, component, status, units, failures, shape, scale, shape_lower,
    shape_upper, log_likelihood, modes, modes_p_value, basis, model
from marts.component_fits;

insert into history.component_reliability
select getvariable('run_id'), product, component, age, reliability, lower, upper, rank, extrapolated
from marts.component_reliability
where is_horizon;

insert into history.system_reliability
select getvariable('run_id'), product, age, reliability, lower, upper, extrapolated
from marts.system_reliability
where is_horizon or is_warranty_end;

insert into history.reserves
select getvariable('run_id'), product, remaining_claims, reserve, reserve_upper
from marts.reserves
where component is null;

insert into history.alerts
select
    getvariable('run_id'), product, component, kind, period, period_number, observed, expected,
    p_value, last_period, last_period_number, observed - expected + coalesce(excess_to_come, 0),
    note is not null
from marts.alerts;

insert into history.component_reserves
select
    getvariable('run_id'), product, component, units,
    coalesce(paid, claims_so_far * cost_per_claim, 0), remaining_claims, reserve, next_cost_per_unit
from marts.reserves
join (select product, units from marts.products) using (product)
left join (
    select product, component, sum(cost) as paid, sum(claims) as claims_so_far
    from marts.claims_by_period
    group by all
) using (product, component)
where component is not null and reserve is not null;

-- Nightly runs would pile up, so each as-of period keeps only its last forecast.
delete from history.forecasts as earlier
using marts.products
where earlier.product = products.product
    and (earlier.as_of_number = products.as_of_number
        or date_trunc(period_length, earlier.as_of) = date_trunc(period_length, products.as_of));

insert into history.forecasts by name
select
    getvariable('run_id') as run_id, product, component, as_of, as_of_number, periods_ahead,
    period_end, period_end_number, has_future_units, cumulative, cumulative_lower, cumulative_upper,
    cumulative_all, cumulative_all_lower, cumulative_all_upper, cumulative_cost
from marts.forecast
join marts.products using (product)
where units is not null;
