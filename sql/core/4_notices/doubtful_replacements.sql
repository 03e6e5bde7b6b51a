-- Files that replace another's claims, but do not look like a newer export of them.
insert into marts.notices (level, topic, message)
with replaced as (
    select
        old.source_file as earlier_file, new.source_file as later_file, old.claim, old.claim_id,
        coalesce(old.serial_key != new.serial_key, old.produced_from != new.produced_from, false) as unit_differs,
        old.failed_from != new.failed_from as date_differs,
        old.reported_from > new.reported_from as was_reported_later,
        exists (
            from core.claim_lines as same
            where (same.claim, same.file_number, same.failed_from) = (old.claim, new.file_number, old.failed_from)
                and (same.cost, same.count) is not distinct from (old.cost, old.count)
        ) and not unit_differs as is_repeated
    from core.duplicates
    join core.claim_lines as old using (claim_key)
    join core.claim_lines as new on new.claim_key = duplicates.successor
    where old.file_number < new.file_number and not old.is_credit
),

pairs as (
    select
        earlier_file, later_file,
        count(distinct claim) as claims,
        count(distinct claim) filter (not is_repeated) as changed_claims,
        bool_or(is_repeated) as repeats_a_row,
        coalesce(bool_or(was_reported_later), false) as reports_go_back,
        -- A correction may change a claim's unit or its date; hardly both, or most units.
        count(distinct claim) filter (unit_differs) as other_units,
        bool_or(unit_differs and date_differs) or (other_units > 1 and other_units > claims / 2) as ids_restart,
        arg_max(claim_id, (unit_differs, date_differs, not is_repeated, -claim)) as example
    from replaced
    group by earlier_file, later_file
),

days as (
    select source_file, greatest(failed_from, reported_from) as known_from, count(distinct claim_id) as claims
    from staging.claims
    where problem is null and not is_credit and exists (from pairs where changed_claims > 0)
    group by all
),

ends as (
    select source_file, max(known_from) as newest from days group by source_file
),

judged as (
    select
        pairs.*, earlier.newest as earlier_end, later.newest as later_end,
        -- A file of a few corrections also ends early, but holds few of the claims of its time.
        later_end < earlier_end and (reports_go_back or pairs.claims >= greatest(2, 0.8 * (
            select sum(days.claims) from days where source_file = earlier_file and known_from <= later.newest
        ))) as is_older
    from pairs
    join ends as earlier on earlier.source_file = earlier_file
    join ends as later on later.source_file = later_file
    where changed_claims > 0
),

doubts as (
    select
        later_file, earlier_file,
        case
            when ids_restart then {'topic': 'ids_of_other_claims', 'message': format(
                '{} replaces claims of {} that have the same id but another unit: {:,}, such as "{}". If '
                'each file numbers its own claims, set claim_id = "" under [columns.claims].',
                later_file, earlier_file, other_units, example)}
            when is_older then {'topic': 'older_export', 'message': format(
                '{} comes after {} by name, so it replaces its claims, and changes {:,}. Yet it looks like '
                'the older export: it ends at {}, and the other at {}. Start the files'' names with their '
                'date, year first, or name only the newest under [inputs].',
                later_file, earlier_file, changed_claims, period_text(later_end), period_text(earlier_end))}
            when getvariable('lines') = 'sum' and not repeats_a_row then {'topic': 'lines_in_several_files', 'message': format(
                '{} replaces claims of {}, but repeats none of their lines: {:,}, such as "{}". If it holds '
                'further lines of them, read the files as one with a `sql` input, and all are summed.',
                later_file, earlier_file, claims, example)}
        end as doubt
    from judged
)

select
    'warning', doubt.topic,
    arg_max(doubt.message, (later_file, earlier_file))
        || if(count(*) > 1, format(' Pairs of files like these: {:,}.', count(*)), '')
from doubts
where doubt is not null
group by doubt.topic;
