-- What correcting for lag, delay and usage changed in each single Weibull.
-- Grain: one row per product and component.
create table marts.exposure_corrections (
    product varchar,
    component varchar,
    age double, -- The warranty's end, or the oldest age observed.
    uncorrected_shape double, -- The shape without the correction.
    shape double, -- The shape with it.
    uncorrected_failing double, -- The share failing by that age without it.
    failing double -- The share failing with it.
);
