-- Format 1. Schemas raw and marts are rebuilt from the inputs; history and meta are not.
create schema meta;
create schema history;

create table meta.format (version integer);
insert into meta.format values (0);
comment on table meta.format is 'The warehouse''s format version. Grain: one row.';

create table history.runs (
    run_id integer, started_at timestamp, version varchar, as_of varchar, settings varchar
);
comment on table history.runs is
    'Every published run: its start in UTC, the program''s version, and its settings as JSON. Grain: one row per run.';

create table history.inputs (
    run_id integer, input varchar, file varchar, sha256 varchar, rows bigint, was_parsed boolean
);
comment on table history.inputs is 'The files that fed each run. Grain: one row per run, input and file.';

create table history.component_fits (
    run_id integer, product varchar, component varchar, status varchar, units bigint,
    failures bigint, shape double, scale double, shape_lower double, shape_upper double,
    log_likelihood double, modes integer, modes_p_value double, basis varchar, model varchar
);
comment on table history.component_fits is 'As marts.component_fits. Grain: one row per run, product and component.';

create table history.component_reliability (
    run_id integer, product varchar, component varchar, age double, reliability double,
    lower double, upper double, rank integer, extrapolated boolean
);
comment on table history.component_reliability is
    'As marts.component_reliability. Grain: one row per run, product, component and horizon.';

create table history.system_reliability (
    run_id integer, product varchar, age double, reliability double, lower double, upper double,
    extrapolated boolean
);
comment on table history.system_reliability is
    'As marts.system_reliability. Grain: one row per run, product and horizon or end of warranty.';

create table history.reserves (
    run_id integer, product varchar, remaining_claims double, reserve double, reserve_upper double
);
comment on table history.reserves is 'As marts.reserves. Grain: one row per run and product.';

create table history.alerts (
    run_id integer, product varchar, component varchar, kind varchar, period date,
    period_number integer, observed bigint, expected double, p_value double
);
comment on table history.alerts is 'As marts.alerts. Grain: one row per run and alert.';
