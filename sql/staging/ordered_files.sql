-- Grain: one row per input and file, numbered by name. Numbers in a name count as numbers, so
-- claims_10 comes after claims_9.
create or replace temp table ordered_files as
select
    file_id, file,
    row_number() over (
        order by
            input,
            list_transform(
                regexp_extract_all(file, '\d+|\D+'),
                lambda part: if(regexp_matches(part, '^\d'), lpad(part, 30, '0'), part)),
            file
    ) as file_number
from raw.files;
