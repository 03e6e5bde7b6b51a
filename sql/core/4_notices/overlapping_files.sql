-- Files that seem to hold the same rows twice. Only ids or serial numbers could tell for sure.
insert into marts.notices (level, topic, message)
with rows as (
    select 'claims' as input, file_id,
        hash(product, component, failure_code, serial, produced_from, failed_from, attributes) as content
    from raw.claims
    where claim_id is null and problem is null
        and (select count(*) > 1 from raw.files where input = 'claims')
    union
    select 'production', file_id, hash(product, produced_from, sold_from, groups, attributes, units)
    from raw.production
    where serial is null and problem is null
        and (select count(*) > 1 from raw.files where input = 'production')
),

files as (
    select
        file_id,
        avg((first_file != file)::integer) as share_seen_before,
        min(first_file) as first_file
    from (
        select *, min(file) over (partition by rows.input, content) as first_file
        from rows join raw.files using (file_id)
    )
    group by file_id
)

select 'warning', 'overlapping_files', format(
    '{:.0f}% of the rows of {} are in an earlier file too, such as {}. If these are snapshots, '
    'they count twice: keep only the last, or add `{}`.',
    100 * share_seen_before, file, first_file, if(input = 'claims', 'claim_id', 'serial'))
from files
join raw.files as named using (file_id)
where share_seen_before >= 0.2
order by file
limit 5;
