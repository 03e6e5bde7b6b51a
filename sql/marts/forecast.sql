-- First failures to be claimed within warranty, by the period in which they are reported.
-- Grain: one row per product, component (null: all) and step ahead.
create table marts.forecast (
    product varchar,
    component varchar, -- The component; null for the whole product.
    periods_ahead integer, -- 1 for the first step after the as-of date.
    period date, -- The step's first day; null without dates.
    expected double, -- First failures expected in the step.
    cumulative double, -- First failures expected up to its end.
    cumulative_lower double, -- Lower prediction bound of `cumulative`.
    cumulative_upper double, -- Upper prediction bound of `cumulative`.
    extrapolated_claims double, -- The part of `cumulative` at ages past the oldest observed.
    cost double, -- Cost expected in the step, with repeats and goodwill; null without costs.
    cumulative_cost double, -- That cost up to the step's end.
    lognormal_cumulative double, -- `cumulative`, were each single fitted distribution a lognormal.
    basis varchar,
    cumulative_all double, -- Every claim up to the step's end, repeats and goodwill too: those costed.
    cumulative_all_lower double, -- Lower prediction bound of `cumulative_all`.
    cumulative_all_upper double, -- Upper prediction bound of `cumulative_all`.
    period_end date, -- The step's last day.
    period_number integer, -- Its first period, where periods are plain numbers.
    period_end_number integer, -- Its last period, where periods are plain numbers.
    has_future_units boolean, -- True if it covers units still to be built.
    expected_all double, -- Every claim expected in the step, repeats and goodwill too.
    expected_all_lower double, -- Lower prediction bound of `expected_all`.
    expected_all_upper double -- Upper prediction bound of `expected_all`.
);
