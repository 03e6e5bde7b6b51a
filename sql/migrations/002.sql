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
