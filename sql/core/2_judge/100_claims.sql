-- Grain: one row per claim row, judged. `failures` is what it adds to a life table.
create or replace view core.claims as
select
    *,
    -- It costs money, whether or not it enters the fit.
    status in ('used', 'repeat', 'out_of_warranty') as is_paid,
    case
        when status != 'used' then 0
        when serial_key is null then count
        else least(count, 1)
    end as failures
from core.aged_claims;
