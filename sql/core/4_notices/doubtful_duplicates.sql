-- Rows of one file that count as one claim, but look like several claims, or like lines to sum.
insert into marts.notices (level, topic, message)
with files_of_lines as (
    select file as source_file
    from raw.files
    where input = 'claims' and (reading->>'has_line_column')::boolean
),

several as (
    select claim, file_number from core.claim_lines group by all having count(*) > 1
),

doubles as (
    select
        claim_id,
        count(*) - 1 as lost,
        count(distinct (serial_key, produced_from)) > 1 as units_differ,
        count(distinct (failed_from, cost, count)) > 1
            or (source_file in (from files_of_lines) and bool_or(cost > 0)) as lines_differ
    from core.claim_lines
    semi join several using (claim, file_number)
    where status is null and not is_credit
        and claim_key not in (select reversed from core.duplicates where reversed is not null)
    group by claim, product, claim_id, source_file
    having count(*) > 1
)

select 'warning', 'doubtful_duplicates', format(
    'Rows of one file share a claim id and component, as under "{}", yet are of different units. '
    'Only one of each counts as a failure, and {:,} do not. If they are separate claims, set '
    'claim_id = "" under [columns.claims].', min(claim_id), sum(lost)::bigint)
from doubles
where units_differ
having count(*) > 0
union all
select 'warning', 'doubtful_duplicates', format(
    'Rows of one file share a claim id and component, as under "{}", yet are not the same. Only '
    'the last counts, and {:,} do not. Under [formats], set lines = "sum" if they are a claim''s '
    'lines, such as parts and labour, or lines = "replace" if they are its versions. If they are '
    'separate claims, set claim_id = "" under [columns.claims].', min(claim_id), sum(lost)::bigint)
from doubles
where lines_differ and not units_differ and getvariable('lines') = 'not set'
having count(*) > 0;
