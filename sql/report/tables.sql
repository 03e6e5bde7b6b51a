-- The report's tables that are not simply a mart. The page has table_NAME as tables.NAME.

-- Grain: one row per product, horizon and each of its ten most critical components.
create or replace temp view table_ranking as
with by_count as (
    select product, component, failures,
        rank() over (partition by product order by failures desc) as count_rank
    from marts.component_fits
    where failures is not null
)

select
    product, age, component, rank, basis, extrapolated, failures, count_rank,
    1 - reliability as failing,
    coalesce(failing / nullif(max(failing) over (partition by product, age), 0), 0) as bar
from marts.component_reliability
left join by_count using (product, component)
where is_horizon and rank <= 10
order by product, age, rank;

-- Grain: one row per product and component, the most critical at the last horizon first.
create or replace temp view table_components as
with last_horizon as (
    select * from marts.component_reliability
    where is_horizon
    qualify age = max(age) over (partition by product)
)

select fits.*, age, 1 - reliability as failing
from marts.component_fits as fits
left join last_horizon using (product, component)
order by product, rank nulls last, component;

create or replace temp view table_system as
from marts.system_reliability where is_horizon or is_warranty_end;

create or replace temp view table_subsystems as
from marts.subsystem_reliability where is_horizon order by age, reliability;

create or replace temp view table_lives as
select * replace (if(level = 'system', 'the system', name) as name)
from marts.life_summary
where level != 'component'
order by level desc, name, rowid;

create or replace temp view table_importance as
from marts.importance
semi join marts.diagram using (product)
qualify row_number() over (
    partition by product, age order by improvement_potential desc, element) <= 12
order by age, improvement_potential desc, element;

create or replace temp view table_sets as
select product, kind, set_number, list(element order by element) as elements
from marts.minimal_sets
group by all
order by kind, set_number;

create or replace temp view table_reserves as
select *, count(*) over (partition by product) - 11 as unshown
from marts.reserves
qualify row_number() over (
    partition by product
    order by component is not null, reserve_upper desc, remaining_claims_upper desc, reserve desc,
        remaining_claims desc) <= 11
order by component is not null, reserve desc, remaining_claims desc, component;

create or replace temp view table_warranty_costs as from marts.warranty_costs where component is null;

create or replace temp view table_coming as
from marts.forecast where component is null and cumulative > 0;

create or replace temp view table_cohorts as
select distinct product from marts.cohort_claims where component is null and claims > 0;

create or replace temp view table_waits as select distinct product from marts.waits;

create or replace temp view table_exposure_corrections as
from marts.exposure_corrections order by failing desc;

create or replace temp view table_in_service as from marts.in_service_reliability where is_horizon;

create or replace temp view table_group_tests as from marts.group_tests order by p_value, component;

-- Grain: one row per product and component, with its methods side by side.
create or replace temp view table_limit_states as
with by_method as (
    select
        product, component,
        any_value(if(length(margin) > 60, left(margin, 59) || '…', margin)) as margin,
        max(probability) filter (method = 'fosm') as fosm,
        max(probability) filter (method = 'form') as form,
        max(probability) filter (method = 'sorm') as sorm,
        max(probability) filter (method = 'simulation') as simulation,
        max(standard_error) as standard_error,
        max(reliability_index) filter (method = 'form') as reliability_index,
        coalesce(max(problem) filter (method = 'form'), 'found') as problem
    from marts.limit_states
    group by product, component
)

select by_method.*, failure_probability
from by_method
join marts.stress_strength using (product, component)
order by failure_probability desc, component;

create or replace temp view table_design_points as
select design_points.*
from marts.design_points
join marts.stress_strength using (product, component)
where design_value is not null
order by failure_probability desc, component, share desc, variable;

create or replace temp view table_notices as
from marts.notices order by level desc, topic, component, message;
