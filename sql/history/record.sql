-- Add this run's results to the history, and mark the alerts that the run before did not raise.

update marts.alerts as now set is_new = not exists (
    from history.alerts as before
    where before.run_id = getvariable('run_id') - 1
        and (before.product, before.component, before.kind) = (now.product, now.component, now.kind)
        and before.period is not distinct from now.period
        and before.period_number is not distinct from now.period_number
);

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
    p_value
from marts.alerts;
