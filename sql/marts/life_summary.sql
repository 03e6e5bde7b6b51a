-- B-lives and mean lives.
-- Grain: one row per product, level, name and measure.
create table marts.life_summary (
    product varchar,
    level varchar, -- component, subsystem or system.
    name varchar, -- The name of that component, subsystem or product.
    measure varchar, -- B1, B10 or B50 (the age by which that percentage has failed), or mean.
    life double, -- The age; null if it is never reached.
    lower double, -- Lower confidence bound of a B-life.
    upper double, -- Upper confidence bound of a B-life.
    extrapolated boolean,
    basis varchar
);
