-- Which build months were worst after six months in service?
select product, build_period, units, round(claims_per_1000, 2) as claims_per_1000
from marts.cohort_claims
where component is null and months_in_service = 6
order by claims_per_1000 desc, product, build_period
limit 10;
