-- Names as enums, which join, group and store several times faster than text, and sort like it.
create or replace temp type product_name as enum (
    select name from names where kind = 'product'
    union select 'default'
    order by all
);

create or replace temp type component_name as enum (
    select name from names where kind = 'component'
    union select 'all parts'
    union
    -- Without a components input, each failure code is a component.
    select upper(failure_code) from raw.claims
    where component is null and failure_code is not null
        and not exists (from raw.files where input = 'components')
    order by all
);

create or replace temp type subsystem_name as enum (
    select distinct name from names where kind = 'subsystem' order by all
);

create or replace temp type file_name as enum (select distinct file from raw.files order by all);
