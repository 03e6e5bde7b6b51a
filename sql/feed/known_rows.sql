-- Grain: one row per row that the last run read, or missed. Taken before the files are read again.
create or replace temp table known_rows as
from feed_rows
union all by name
from meta.missing_rows;

-- Grain: one row per file that the last run read.
create or replace temp table known_files as
select file, sha256 from raw.files;
