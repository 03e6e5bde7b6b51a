-- Grain: one row per product and horizon.
from marts.in_service_reliability where is_horizon;
