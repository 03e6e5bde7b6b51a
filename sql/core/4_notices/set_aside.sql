-- How many claims stay out of the fits, and why.
insert into marts.notices (product, level, topic, message)
with shares as (
    select *, claims / greatest(sum(claims) filter (status not in ('duplicate', 'after_as_of', 'before_claims_from'))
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
