-- What the rows themselves give reason to doubt.

create or replace temp macro period_text(day) as
    coalesce(date_of(day)::varchar, 'period ' || day);

create or replace table core.statuses as
select product, status, count(*) as rows, sum(greatest(count, 0)) as claims,
    count(*) filter (cost < 0 and count > 0) as credits,
    min(known_from) as first_known,
    max(greatest(failed_to, reported_to)) as end_known,
    avg(failed_from - produced_from) as days_to_failure
from core.claims
group by product, status;

insert into marts.notices (product, level, topic, message)
with shares as (
    select *, claims / greatest(sum(claims) filter (status not in ('duplicate', 'after_as_of'))
        over (partition by product), 1) as share
    from core.statuses
)

select
    if(product in (select product from core.products), product, null),
    if(share > if(status = 'out_of_warranty', 0.02, 0.01), 'warning', 'note'),
    status,
    format('{:.1f}% of the claims ({:,}) ', 100 * share, claims::bigint) || case status
        when 'out_of_warranty' then 'lie past the warranty and stay out of the fit. Warranties run '
            'from the sale: if ages count from production, add a `sold` column or set `grace`.'
        when 'no_production' then 'of ' || product || ' match no production and are left out, so '
            'rates may be too low.'
        when 'unmapped' then 'have a failure code of no component and are left out.'
        when 'invalid' then 'could not be used; marts.claim_audit has each with its reason.'
    end
from shares
where status in ('out_of_warranty', 'no_production', 'unmapped', 'invalid');

insert into marts.notices (product, component, level, topic, message)
select product, component, 'warning', 'claims_exceed_units', format(
    'Claims exceed recorded units in {:,} of the production periods (claims: {:,}; units: {:,}), '
    'first in that of {}. They are used, and those periods have no survivors.',
    count(*), sum(failures)::bigint, sum(units)::bigint, period_text(min(cohort)))
    || if(getvariable('step') = 'day' and not getvariable('is_numbered'),
        ' If its dates stand for weeks or months, set `dates` under [formats.production].', '')
from core.short_cohorts
group by product, component;

insert into marts.notices (product, level, topic, message)
select product, 'warning', 'no_warranty',
    'No `warranty` is set, so every unit is taken to report failures for ever. If cover ends, '
    'older units look sounder than they are.'
from core.products
where warranty is null and units is not null
union all
-- At the usual rate of claims, a silence this long would be very rare.
select product, 'warning', 'stale_claims', format(
    'The newest claim is from {}, long before the as-of date. If later claims are missing, '
    'every rate is too low: update the export or set `as_of`.', period_text(end_known - 1))
from core.statuses
join core.products using (product)
where status = 'used'
    and getvariable('as_of') + 1 - end_known >= if(getvariable('is_numbered'), 1, 21)
    and (getvariable('as_of') + 1 - end_known) * claims / (end_known - first_known) > 7
    and product in (
        select product from core.watch join core.products using (product)
        where watch.units > 0 and age < coalesce(warranty + grace, 'infinity'))
union all
select product, 'warning', 'late_first_claim', format(
    'Production starts {} but claims only {}, when the first units were past the usual age of '
    'failure. If earlier claims are missing, every rate is too low: leave out that production too.',
    period_text(first_built), period_text(first_known))
from core.statuses
join core.products using (product)
where status = 'used' and claims >= 50 and first_known - first_built > 1.2 * days_to_failure + 1
union all
select product, 'warning', 'old_unsold_units', format(
    '{:.0f}% of the units have no sale date although nearly all sales come sooner. They count as '
    'unsold and not at risk. If their dates are only unknown, rates are far too high: set '
    'sold = "" under [columns.production], and the lag is estimated from the claims.',
    100 * sum(units) filter (sold_from is null and getvariable('as_of') - produced_from > long_lag) / sum(units))
from core.production
semi join (from core.products where has_sales) using (product)
join (
    select product, quantile_cont(sold_to - produced_from, 0.95) as long_lag
    from core.production group by product
) using (product)
group by product
having sum(units) filter (sold_from is null and getvariable('as_of') - produced_from > long_lag)
    > 0.1 * sum(units)
union all
select product, 'warning', 'uncorrected', format(
    'Only {:,} claims have `{}`: too few to estimate the {}. Results are uncorrected, and likely '
    'too low. Give it under [{}].', claims::bigint, name, replace(wait, '_', ' '), wait)
from (
    select product, sold_claims as claims, 'sold' as name, 'sales_lag' as wait
    from core.products where corrects_lag and lag_source is null
    union all
    select product, reported_claims, 'reported', 'reporting_delay'
    from core.products where corrects_delay and delay_source is null
)
where claims > 0;

insert into marts.notices (product, component, level, topic, message)
select product, component, 'note', 'failure_at_zero', format(
    'Failures at age 0 were read as lying between 0 and {:g}, the smallest positive age.', min(age_to))
from staging.life
where was_at_zero
group by product, component
union all
select product, component, 'note', 'no_claims',
    'Has no claims and no failure code. If its claims are not collected, give it a model.'
from core.components
anti join core.claim_totals using (product, component)
where from_claims and not has_failure_code
union all
select product, component, 'warning', 'ungrouped_claims', format(
    '{:,} failures belong to no known group of a compared column, so its groups look too good. '
    'Give claims a serial number, or that column too.', max(failures)::bigint)
from (
    select product, component, slice, sum(failures) as failures
    from core.cohort_failures where slice > 0 and value is null group by all
)
group by product, component;

-- Rows that the rules treat as one claim or one unit, but that do not look like one.
insert into marts.notices (product, level, topic, message)
with doubles as (
    select product, claim_id, count(*) - 1 as lost
    from core.claims
    semi join core.repeated_ids on id_hash = hash(claim_id)
    where status not in ('invalid', 'unmapped', 'after_as_of')
    group by product, claim_id, component, source_file
    having count(distinct (serial_key, produced_from, failed_from, cost, count)) > 1
),

overworked as (
    select product, min(serial) as serial, count(*) - 1 as lost
    from core.paid_claims
    semi join core.repeated_serials on serial_hash = hash(serial_key)
    group by product, serial_key, component
    having count(*) > 6 or count(distinct produced_from) > 1
)

select product, 'warning', 'doubtful_duplicates', format(
    'Rows of one file share a claim id and component, as under "{}", yet differ in unit, date or '
    'cost. Only the last counts, and {:,} do not. If they are separate claims, set claim_id = "" '
    'under [columns.claims].', min(claim_id), sum(lost)::bigint)
from doubles
group by product
union all
select product, 'warning', 'doubtful_repeats', format(
    'Some serials, such as "{}", have very many claims or several build dates. If they are '
    'placeholders, {:,} first failures are taken for repeats.', min(serial), sum(lost)::bigint)
from overworked
group by product
union all
select product, 'warning', 'credits', format(
    'Negative costs stand in {:,} of the used rows, and each counts as a failure. Give a credit '
    'note a count of 0.', credits)
from core.statuses
where status = 'used' and credits > 0
union all
select product, 'warning', 'lone_production', format(
    'The production of {} stands years apart from the next. If its year is mistyped, its units '
    'pass for old survivors, and every rate is too low.', period_text(produced_from))
from (select distinct product, produced_from, produced_to from core.production where units > 0)
where not getvariable('is_numbered')
window by_date as (partition by product order by produced_from)
qualify row_number() over by_date = 1 and count(*) over (partition by product) > 2
    and lead(produced_from) over by_date - produced_to > 700;

insert into marts.notices (product, level, topic, message)
select product, 'note', 'later_production', format(
    'Units built after the as-of date are left out: {:,}, up to {}.',
    sum(units)::bigint, period_text(max(produced_from)))
from core.listed_production
where produced_from > getvariable('as_of') and units > 0
group by product
union all
select product, 'warning', 'missing_sale_dates',
    'Many claims come from units that production lists without a sale date. Those dates are taken '
    'as missing, so every unit counts as sold in time, with the lag estimated from the claims.'
from core.products
where lacks_sale_dates;

-- The waits are estimated as if the claims that show them could be from any time.
insert into marts.notices (product, level, topic, message)
with shown as (
    select
        product,
        failed_from > (first_known + end_known) / 2 as is_recent,
        count(*) as rows,
        avg((lag_source is distinct from 'claims' or sold_from is not null)::integer) as sold,
        avg((delay_source is distinct from 'claims' or reported_from is not null)::integer) as reported
    from core.used_claims
    join (from core.products where 'claims' in (lag_source, delay_source)) using (product)
    join (select product, first_known, end_known from core.statuses where status = 'used') using (product)
    group by all
)

select product, 'warning', 'partial_dates', format(
    '`{}` is filled in for {:.0f}% of the older claims but {:.0f}% of the newer, which biases the '
    'estimated waits. Give them under [sales_lag] and [reporting_delay].',
    name, 100 * arg_min(share, is_recent), 100 * arg_max(share, is_recent))
from (unpivot shown on sold, reported into name name value share)
group by product, name
having max(share) - min(share) > 0.1 + 1 / sqrt(min(rows));
