-- What the units built so far will still claim and cost. Future production is left out.
-- Grain: one row per product and component (null: all).
create table marts.reserves (
    product varchar,
    component varchar, -- The component; null for the whole product.
    cost_per_claim double, -- The mean cost of one claim so far, before any trend.
    cost_source varchar, -- given, claims, default or product average.
    claims_per_unit double, -- First failures over one unit's whole warranty, as built so far.
    cost_per_unit double, -- Warranty cost for each unit sold, with repeats and goodwill, at today's prices.
    remaining_claims double, -- First failures still to be claimed; null without a warranty limit.
    remaining_claims_upper double, -- One-sided upper prediction bound of those.
    unreported_claims double, -- Of those, the failures that have happened already.
    extrapolated_claims double, -- Of those, the claims at ages past the oldest observed.
    reserve double, -- Expected cost of the remaining warranty.
    reserve_upper double, -- One-sided upper prediction bound of that cost.
    basis varchar,
    next_claims_per_unit double, -- First failures over the whole warranty of a unit built next.
    next_cost_per_unit double, -- Its warranty cost: what to accrue for it.
    reserve_sold double, -- The part of the reserve for units that have been sold.
    present_value double, -- `reserve_sold`, discounted; null without `discount`.
    inflation double, -- The yearly rise in a claim's cost that the reserve assumes, as a share.
    growth_with_age double -- The share by which a claim costs more on a unit one year older.
);
