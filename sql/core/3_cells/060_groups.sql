-- Grain: one row per combination of the compared columns' values. Cells without any are group 0.
create or replace table core.groups as
select groups, row_number() over (order by groups)::integer as group_id
from (select groups from core.unit_cells union select groups from core.claim_cells)
where groups is not null;
