-- Grain: one row per product with a diagram, horizon and element.
from marts.importance
semi join marts.diagram using (product)
order by age, improvement_potential desc, element;
