-- How has the reserve moved since the last closing date? It needs `[ledger] from`.
select product, coalesce(component, '(all)') as component, opening, issued, paid, change_of_estimate, closing
from marts.roll_forward
order by product, roll_forward.component is not null, abs(change_of_estimate) desc;
