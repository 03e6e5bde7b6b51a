-- Grain: one row per cause among `faulty_rows`, the commonest first, with its first rows.
-- Problems have one cause if they differ only in the cell that they quote, and in their numbers.
select
    count(*) as rows,
    min({'file': source_file::varchar, 'row': source_row, 'problem': problem}, 4) as examples
from faulty_rows
group by
    regexp_extract(problem, '^column "[^"]*"'),
    regexp_replace(problem, '"[^"]*"|\d+', '', 'g')
order by rows desc, examples;
