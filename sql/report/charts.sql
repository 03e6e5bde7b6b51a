-- What the browser draws. The scripts have chart_NAME as data.NAME, of the component or, where
-- that is null, of the product. Shares failing are sent, as they keep their digits when rounded.

-- Keeps about 60 points of a curve and its last, so that daily dates do not swell the page.
create or replace temp macro is_shown(point, points) as
    (point - 1) % (points // 60 + 1) = 0 or point = points;

create or replace temp view chart_system_reliability as
select
    product, null::varchar as component, age, hazard, density, extrapolated,
    1 - reliability as failing, 1 - upper as least, 1 - lower as most
from marts.system_reliability;

create or replace temp view chart_component_reliability as
select
    product, component, age, extrapolated, is_horizon,
    1 - reliability as failing, 1 - upper as least, 1 - lower as most
from marts.component_reliability;

create or replace temp view chart_alternative_curves as
select product, component, curve, 1 - reliability as failing from marts.alternative_curves;

create or replace temp view chart_lives as
select product, name as component, measure, life, lower, upper, extrapolated
from marts.life_summary
where level = 'component';

create or replace temp view chart_pareto as
select product, null::varchar as component, element, first_failure_share as share
from marts.importance
qualify age = max(age) over (partition by product)
order by product, share desc, element;

create or replace temp view chart_survival_curves as
select
    product, component, age, 1 - fitted as fitted,
    1 - reliability as failing, 1 - upper as least, 1 - lower as most
from marts.survival_curves
window curve as (partition by product, component)
qualify is_shown(row_number() over (curve order by age), count(*) over curve)
order by rowid;

create or replace temp view chart_actuarial_table as
select product, component, age_from, age_to, hazard, hazard_error, fitted_hazard
from marts.actuarial_table;

create or replace temp view chart_distribution_fits as
select product, component, distribution, estimator, shape, scale, aic_above_best, is_used
from marts.distribution_fits;

create or replace temp view chart_distribution_curves as
select product, component, age, 1 - reliability as failing from marts.distribution_curves;

create or replace temp view chart_group_fits as
select
    product, component, compared, value, units, failures, shape, age,
    1 - reliability as failing, 1 - upper as least, 1 - lower as most
from marts.group_fits;

create or replace temp view chart_group_curves as
select product, component, compared, value, age, 1 - reliability as failing
from marts.group_curves
window curve as (partition by product, component, compared, value)
qualify is_shown(row_number() over (curve order by age), count(*) over curve)
order by rowid;

create or replace temp view chart_forecast as
select product, component, period::varchar as period, expected, columns('cumulative')
from marts.forecast;

create or replace temp view chart_waits as
select product, null::varchar as component, kind, wait, share from marts.waits;

create or replace temp view chart_alerts as
select product, component, kind, coalesce(period::varchar, period_number::varchar) as period
from marts.alerts;

-- Every component has its product's cells, in the same order, so they are sent once.
create or replace temp view chart_cohort_cells as
select
    product, component, coalesce(build_period::varchar, build_number::varchar) as built,
    months_in_service as month, units
from marts.cohort_claims
where component is null;

create or replace temp view chart_cohort_claims as
select product, component, claims from meta.cohort_lines;
