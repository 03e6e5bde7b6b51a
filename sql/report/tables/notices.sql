-- Grain: one row per notice, warnings first.
from marts.notices order by level desc, product nulls first, topic, component, message;
