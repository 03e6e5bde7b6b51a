-- Grain: one row per product and key of an input that its listing lacks, but for leading zeros.
-- A key that could be either of two stays unmatched. The names in braces are filled in.
with listed as (
    select product, {key} as listed from named_{listing} where problem is null
),

unmatched as (
    select distinct own.product, own.{key} as written
    from named_{input} as own
    anti join listed
        on upper(listed) = upper(own.{key}) and coalesce(listed.product = own.product, true)
    where ltrim(own.{key}, '0') != ''
)

select unmatched.product, written, min(listed) as listed
from unmatched
join listed
    on ltrim(upper(listed), '0') = ltrim(upper(written), '0')
    and coalesce(listed.product = unmatched.product, true)
group by unmatched.product, written
having count(distinct upper(listed)) = 1
