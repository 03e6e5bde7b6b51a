-- Each round of a panel of experts.
-- Grain: one row per product, component, round and question.
create table marts.delphi_rounds (
    product varchar,
    component varchar,
    round integer, -- The round.
    question varchar, -- t98, t50 or t02.
    experts integer, -- Experts who answered.
    q1 double, -- The lower quartile of their answers.
    median double, -- Their median.
    q3 double, -- Their upper quartile.
    consensus double, -- 1 less the quartiles' range over the whole range.
    relative_spread double, -- The quartiles' range over the median, which one extreme answer cannot flatter.
    has_consensus boolean -- True above the level under [experts].
);
