-- Grain: one row per attribute, by its place in the setting, and spelling of a value.
-- Spellings that differ only in case or spacing are one value, written as the units most often are.
-- A claim's 7 or 7.0 is the units' 007, if they have no other such number.
create or replace table core.attribute_values as
with listed as (
    select true as is_of_units, attributes from raw.production
    union all
    select false, attributes from raw.claims
    union all
    select true, attributes from raw.nevada
),

unnested as (
    select is_of_units, generate_subscripts(attributes, 1) as number, unnest(attributes) as written
    from listed
),

counted as (
    select number, written, count(*) filter (is_of_units) as unit_rows, count(*) as rows
    from unnested
    where written is not null
    group by number, written
),

spellings as (
    select
        *,
        lower(regexp_replace(nfc_normalize(written), '[\s\p{Z}]+', ' ', 'g')) as own_key,
        regexp_replace(own_key, '^0*(\d+)(?:[.,]0+)?$', '\1') as number_key
    from counted
),

numbers_of_units as (
    select number, number_key, min(own_key) as unit_key
    from spellings
    where unit_rows > 0
    group by all
    having count(distinct own_key) = 1
),

named as (
    select
        number, written,
        first_value(written) over (
            partition by number, coalesce(unit_key, own_key) order by unit_rows desc, rows desc, written
        ) as value,
        bool_or(unit_rows > 0) over (partition by number) as is_of_units
    from spellings
    left join numbers_of_units using (number, number_key)
)

select *, dense_rank() over (partition by number order by value)::integer as code from named;
