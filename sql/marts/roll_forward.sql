-- How `reserve_sold` has moved since `[ledger] from`, to the cent:
-- closing = opening + issued - paid + change_of_estimate.
-- Grain: one row per product and component (null: all).
create table marts.roll_forward (
    product varchar,
    component varchar, -- The component; null for the whole product.
    opened date, -- The day at whose end the opening reserve stood; null where periods are plain numbers.
    opened_number integer, -- That period, where periods are plain numbers.
    opening double, -- The reserve then: as booked, if given, or else refitted from what was known.
    issued double, -- The expected cost of the units sold since, by the opening estimate.
    paid double, -- The cost of the claims reported since.
    change_of_estimate double, -- The sum of the four `from_` columns.
    closing double, -- Today's `reserve_sold`, undiscounted.
    from_claims double, -- More claims came than were expected; negative if fewer.
    from_outlook double, -- More claims are still to come than were expected.
    from_cost double, -- A claim, paid since or still to come, costs more than was expected.
    from_booking double -- The refitted opening reserve, less the booked one.
);
