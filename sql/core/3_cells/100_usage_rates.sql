-- Grain: one row per product and age, with the sums that estimate a lognormal rate of use.
-- An age known to worse than a third of itself would say more about rounding than about use.
create or replace table core.usage_rates as
with rates as (
    select product, failures, (age_from + age_to) / 2 as age, ln(usage / age)::decimal(18, 9) as log_rate
    from core.claims
    where failures > 0 and usage > 0 and not sale_is_unknown
        and age_from >= 2.5 * (age_to - age_from)
)

select
    product, age,
    sum(failures) as claims,
    sum(failures::bigint * log_rate)::double as log_rates,
    sum(failures::bigint * (log_rate::double ** 2)::decimal(18, 9))::double as squared_log_rates
from rates
group by product, age;
