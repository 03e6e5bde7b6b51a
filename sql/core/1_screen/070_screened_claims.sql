-- Grain: one row per claim row, with the verdict, if any, that rejects it before it has an age.
create or replace view core.screened_claims as
select
    claims.*,
    case
        when problem is not null then verdict('invalid', problem)
        when product is null
            then verdict('invalid', 'column "product": is needed in a project of several products')
        when produced_from is null and serial is null
            and (not claims_name_their_units or component::varchar ilike '%total')
            then verdict('invalid', 'column "produced": is empty')
        when failed_to <= produced_from and is_return then verdict(
            'invalid', 'returns lie before their cohort''s period; headers must be periods, not ages')
        when failed_to <= produced_from
            then verdict('invalid', 'column "failed": is before the unit was produced')
        when sold_to <= produced_from
            then verdict('invalid', 'column "sold": is before the unit was produced')
        when known_from > getvariable('given_as_of')
            then verdict('after_as_of', 'was not known on the as-of day')
        when first_built is null then verdict('no_production', 'nothing of this product was produced')
        when failed_to <= claims_from
            then verdict('before_claims_from', 'failed before the first day that the claims cover')
        when component is null
            then verdict('unmapped', 'no component has the code "' || failure_code || '"')
        when produced_from is null and serial is not null
            then verdict('no_production', 'no unit has the serial "' || serial || '"')
        when least(produced_to, sold_to, failed_to) <= first_built
            then verdict('no_production', 'was produced before the first production row')
        when produced_from >= end_built
            then verdict('no_production', 'was produced after the last production row')
    end as verdict
from core.identified_claims as claims
left join core.claim_windows using (product);
