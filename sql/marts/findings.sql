-- What the build and calendar effects plainly show, and what came of each known change.
-- Grain: one row per product, component, kind and period.
create table marts.findings (
    product varchar,
    component varchar,
    kind varchar, -- step, batch, trend, lots, season, campaign, spell or expiry.
    period date, -- The first day of the period that it begins or peaks in; null for lots and expiry.
    period_number integer, -- That period's first number, where periods are plain numbers.
    factor double, -- Its size, as a ratio of hazards; null for a change with no claims to judge by.
    lower double, -- Lower bound of the factor.
    upper double, -- Upper bound of the factor.
    probability double, -- That it is there; for a known change, that it goes the way of the factor.
    is_known_change boolean, -- True for a step listed under `changes`.
    claims_avoided double, -- By a step, over the warranty of the units built since; negative if added.
    cost_avoided double, -- Those claims at the mean cost of a claim.
    description varchar -- The finding in a sentence.
);
