-- The censored life tables that the fits use.
-- Grain: one row per product, component, pair of ages and entry.
create table marts.life_table (
    product varchar,
    component varchar,
    age_from double, -- Start of a failure's interval, or the age that a running unit has reached.
    age_to double, -- End of that interval, included. Equal to `age_from` if exact; null if running.
    count double, -- Units; a fraction where exposure was corrected.
    entry double -- The age at which they came under watch, known to be working; 0 if from new.
);
