-- Grain: one row per unusable row of each input but claims, whose bad rows go to the audit instead.
create or replace temp table bad_rows as
with listed as (
    select *, first_value(component) over by_code as first_component
    from staging.component_rows
    window by_code as (partition by product, is_own, code_key order by source_file, source_row)
),

attributes as (
    unpivot (
        select product, is_own, component, source_file, source_row,
            subsystem, quantity::bigint::varchar as quantity, in_system::varchar as in_system
        from staging.component_rows
    ) on subsystem, quantity, in_system into name attribute value value
),

periods as materialized (
    select
        product, file_id, source_file, produced_from, produced_to, sum(units) as units,
        max(source_row) as source_row
    from staging.production_rows
    where problem is null and serial is null
    group by all
),

bad as (
    select 'production' as input, whole.source_file, whole.source_row,
        'column "produced": is the total of other rows; delete it, or its units count twice' as problem
    from (from periods where produced_to - produced_from > 1) as whole
    join periods as part using (product, file_id)
    where part.produced_from >= whole.produced_from and part.produced_to <= whole.produced_to
        and part.produced_to - part.produced_from < whole.produced_to - whole.produced_from
    group by whole.source_file, whole.source_row, whole.units
    having sum(part.units) = whole.units and count(*) > 1
    union all
    select 'production', source_file, source_row, problem
    from named_production where problem is not null
    union all
    select 'production', source_file, source_row,
        'column "product": is needed in a project of several products'
    from staging.production_rows where product is null and problem is null
    union all
    select 'production', source_file, source_row, format(
        'column "serial": "{}" is in row {} too. If the column is no unique serial number, set '
        'serial = "" under [columns.production] and [columns.claims]', serial, twin_row)
    from staging.repeated_serials where twin_row is not null
    union all
    select 'production', source_file, source_row, problem from staging.reversals
    union all
    select 'nevada', source_file, source_row, problem
    from staging.nevada where problem is not null and not is_return
    union all
    select 'nevada', source_file, source_row, problem
    from staging.nevada_cohorts where problem is not null
    union all
    select 'nevada', source_file, source_row, 'column "units": is empty'
    from staging.nevada where problem is null and not is_return and units is null
    union all
    select distinct 'components', source_file, source_row, format(
        'column "failure_code": "{}" maps to both {} and {}', failure_code, first_component, component)
    from listed where code_key is not null and component != first_component
    union all
    select distinct 'components', source_file, source_row, format(
        'column "{}": "{}" differs from an earlier row of {}', attribute, value, component)
    from attributes
    qualify value != first_value(value)
        over (partition by product, is_own, component, attribute order by source_file, source_row)
    union all
    select 'life', source_file, source_row, if(
        product is null,
        'column "product": is needed in a project of several products',
        'column "age_to": a failure at age 0 needs some positive age in the same table')
    from staging.life where product is null or (was_at_zero and age_to is null)
    union all
    select 'life', source_file, source_row,
        'column "age_to": differs from age_from, though the unit is marked as still running. If '
        'age_from is where its watch began, map that column as entry, and age_to as age'
    from staging.life where is_running_with_two_ages
    union all
    select 'removals', source_file, source_row,
        'column "product": is needed in a project of several products'
    from staging.removals where product is null and serial is null
    union all select 'removals', source_file, source_row, problem from named_removals
    union all select 'components', source_file, source_row, problem from named_components
    union all select 'life', source_file, source_row, problem from named_life
    union all select 'models', source_file, source_row, problem from named_models
    union all select 'blocks', source_file, source_row, problem from named_blocks
    union all select 'links', source_file, source_row, problem from named_links
    union all select 'experts', source_file, source_row, problem from named_experts
    union all select 'fmea', source_file, source_row, problem from named_fmea
    union all select 'tests', source_file, source_row, problem from named_tests
    union all select 'stress_strength', source_file, source_row, problem from named_stress_strength
    union all select distinct 'runs', source_file, source_row, problem from named_runs
)

from bad where problem is not null;
