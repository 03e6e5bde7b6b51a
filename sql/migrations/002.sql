-- Format 2.

create table history.feeds (
    run_id integer, claims bigint, missing_claims bigint, missing_units bigint,
    is_loss_accepted boolean, newest_claim date, last_arrival date
);
comment on table history.feeds is
    'The claims that each run read, what had vanished, and the day when new claims last came. Grain: one row per run.';

create table meta.missing_rows (
    file varchar, counted varchar, id varchar, period integer, unit varchar, amount double
);

create table history.forecasts (
    run_id integer, product varchar, component varchar, as_of date, as_of_number integer,
    periods_ahead integer, period_end date, period_end_number integer, has_future_units boolean,
    cumulative double, cumulative_lower double, cumulative_upper double, cumulative_all double,
    cumulative_all_lower double, cumulative_all_upper double, cumulative_cost double,
    actual bigint, actual_all bigint, actual_cost double
);
comment on table history.forecasts is
    'As marts.forecast, from the last run of each as-of period. Once a step has ended, the actual columns say what came: from the units built by the as-of day, or from all if the forecast had future units. Grain: one row per as-of period, product, component (null: all) and step ahead.';

create table history.component_reserves (
    run_id integer, product varchar, component varchar, units bigint, paid double,
    remaining_claims double, reserve double, next_cost_per_unit double
);
comment on table history.component_reserves is
    'As marts.reserves, beside the units built and the cost of the claims so far. Grain: one row per run, product and component.';

alter table history.alerts add column last_period date;
alter table history.alerts add column last_period_number integer;
-- The failures beyond the usual, so far and to come, and whether `known_alerts` marked it.
alter table history.alerts add column excess double;
alter table history.alerts add column is_marked boolean;
