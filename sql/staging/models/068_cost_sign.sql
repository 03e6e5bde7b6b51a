-- Credits cannot come to more than was charged. Where they seem to, the export writes what was paid
-- as negative.
set variable costs_are_negative = (
    select coalesce(round(sum(cost * coalesce(rate, 1)), 6) < 0, false)
    from named_claims
    left join currency_rates on written = currency
    where problem is null
);
