-- How much each part of the system matters, at each horizon.
-- Grain: one row per product, element and horizon.
create table marts.importance (
    product varchar,
    element varchar, -- The diagram's leaf or standby block; without a diagram, the component.
    component varchar, -- Its component; null for a standby block of several.
    age double,
    birnbaum double, -- System reliability with it working, less that with it failed.
    criticality double, -- Given a failed system, the chance that repairing it would mend the system.
    fussell_vesely double, -- Given a failed system, the chance that a minimal cut set with it has failed.
    improvement_potential double, -- The system reliability gained were it perfect.
    first_failure_share double, -- Of the system failures by that age, the share that it set off.
    extrapolated boolean,
    basis varchar
);
