-- Life tables on the usage scale, which a project in that unit can take as its `life` input.
-- Grain: one row per product, component and pair of usages.
create table marts.usage_life_table (
    product varchar,
    component varchar,
    age_from double, -- Start of a failure's interval, or the usage that a running unit has reached.
    age_to double, -- End of that interval, included. Equal to `age_from` if exact; null if running.
    count double, -- Units; a fraction where exposure was corrected.
    entry double -- The usage at which they came under watch; 0 if from new.
);
