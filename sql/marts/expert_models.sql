-- The wear-out term solved from the experts' answers.
-- Grain: one row per product and component.
create table marts.expert_models (
    product varchar,
    component varchar,
    experts integer, -- The answers in the last round.
    t98 double, -- The median age at which 98% still work; wear-out starts there.
    t50 double, -- The median age at which half do.
    t02 double, -- The median age at which 2% do.
    reliability_at_t98 double, -- What the claims alone give at t98.
    wear_shape double, -- The shape of the wear-out Weibull.
    wear_scale double, -- Its scale.
    is_used boolean -- False where experts and claims conflict.
);
