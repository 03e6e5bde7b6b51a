-- Format 2.

create table history.feeds (
    run_id integer, claims bigint, units bigint, new_claims bigint, missing_claims bigint,
    missing_units bigint, newest_claim date, last_arrival date, was_loss_accepted boolean
);
comment on table history.feeds is
    'What each run read, what of it was new, and what had vanished since earlier runs. Grain: one row per run.';
