-- Grain: one row per component and class of usage at failure. Classes are 2% wide, and are
-- numbered by their upper end: class n ends at exp(n / 50).
create or replace table core.usage_failures as
select component_id, ceil(50 * ln(greatest(usage, 1)))::integer as class, sum(failures) as failures
from core.used_claims
join core.components using (product, component)
where usage is not null
group by all;

-- Grain: one row per product and age, with the sums that estimate a lognormal rate of use.
-- An age known to worse than a third of itself would say more about rounding than about use.
create or replace table core.usage_rates as
with rates as (
    select product, failures, (age_from + age_to) / 2 as age, ln(usage / age)::decimal(18, 9) as log_rate
    from core.used_claims
    where usage > 0 and not sale_is_unknown and age_from >= 2.5 * (age_to - age_from)
)

select
    product, age,
    sum(failures) as claims,
    sum(failures::bigint * log_rate)::double as log_rates,
    sum(failures::bigint * (log_rate::double ** 2)::decimal(18, 9))::double as squared_log_rates
from rates
group by product, age;
