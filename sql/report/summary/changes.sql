-- Grain: one row per difference between the latest run and the one before, but for the reserves.
with runs as (
    select now.*, before.as_of as as_of_before, before.settings as settings_before,
        before.version as version_before
    from history.runs as now
    join history.runs as before on before.run_id = now.run_id - 1
    where now.run_id = (select max(run_id) from history.runs)
),

files as (
    select file, case
        when before.sha256 is null then 'new' when now.sha256 is null then 'gone' else 'changed'
    end as change
    from (select inputs.* from history.inputs semi join runs using (run_id)) as now
    full join (
        select inputs.* from history.inputs semi join runs on inputs.run_id = runs.run_id - 1
    ) as before using (input, file)
    where now.sha256 is distinct from before.sha256 and exists (from runs)
),

fits as (
    select product, component, now.failures - before.failures as more_failures,
        model_in_words(now.model) as model, model_in_words(before.model) as model_before
    from history.component_fits as now
    semi join runs using (run_id)
    left join (
        select * replace (run_id + 1 as run_id) from history.component_fits
    ) as before using (run_id, product, component)
),

changes as (
    select null as product, 1 as position, format('The as-of date moved from {} to {}.', as_of_before, as_of) as change
    from runs where as_of != as_of_before
    union all
    select null, 2, 'The settings changed.' from runs where settings != settings_before
    union all
    select null, 3, format('The program changed from version {} to {}.', version_before, version)
    from runs where version != version_before
    union all
    select null, 4, format('Files {}: {}{}.', change, array_to_string(list(distinct file order by file)[:10], ', '),
        if(count(distinct file) > 10, ' and more', ''))
    from files group by change
    union all
    select product, 5, format('Failures in the fits changed by {:+}.', sum(more_failures)::bigint)
    from fits group by product having sum(more_failures) != 0
    union all
    select product, 6, format('The share failing by age {:g} moved from {:.2f}% to {:.2f}%.',
        age, 100 * (1 - before.reliability), 100 * (1 - now.reliability))
    from history.system_reliability as now
    semi join runs using (run_id)
    join (
        select * replace (run_id + 1 as run_id) from history.system_reliability
    ) as before using (run_id, product, age)
    where abs(now.reliability - before.reliability) >= 0.00005
    union all
    select product, 8, format('The most critical component at age {:g} is now {}; it was {}.',
        age, now.component, before.component)
    from history.component_reliability as now
    semi join runs using (run_id)
    join (
        select * replace (run_id + 1 as run_id) from history.component_reliability
    ) as before using (run_id, product, age, rank)
    where rank = 1 and now.component != before.component
    union all
    select product, 9, format('{}: the model is now "{}"; it was {}.', component, model,
        coalesce('"' || model_before || '"', 'not there'))
    from fits where model is distinct from model_before and model is not null
)

select product, change from changes order by product nulls first, position, change;
