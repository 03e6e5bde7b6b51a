-- The sheet for the next Delphi round: each expert's last answers beside the panel's.
-- Grain: one row per product, component and expert.
create table marts.delphi_feedback (
    product varchar,
    component varchar,
    expert varchar, -- The expert.
    round integer, -- The next round.
    t98 double, -- The expert's last answer for t98.
    t50 double, -- The expert's last answer for t50.
    t02 double, -- The expert's last answer for t02.
    t98_q1 double, -- The panel's lower quartile for t98.
    t98_median double, -- The panel's median for t98.
    t98_q3 double, -- The panel's upper quartile for t98.
    t98_consensus double, -- The panel's consensus for t98.
    t50_q1 double, -- The panel's lower quartile for t50.
    t50_median double, -- The panel's median for t50.
    t50_q3 double, -- The panel's upper quartile for t50.
    t50_consensus double, -- The panel's consensus for t50.
    t02_q1 double, -- The panel's lower quartile for t02.
    t02_median double, -- The panel's median for t02.
    t02_q3 double, -- The panel's upper quartile for t02.
    t02_consensus double -- The panel's consensus for t02.
);
