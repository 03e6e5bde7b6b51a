-- Curves to hold beside the one used: other roll-ups, outside models, the claims without opinion.
-- Grain: one row per product, component, curve and age.
create table marts.alternative_curves (
    product varchar,
    component varchar, -- The component; null for the whole product.
    curve varchar, -- The curve's name.
    age double,
    reliability double -- The share that has not failed by that age.
);
