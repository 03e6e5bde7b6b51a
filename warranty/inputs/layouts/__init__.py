"""Rearrange a table of another shape into one row a record and one column a value."""

from warranty.inputs.header import Layout
from warranty.inputs.layouts import blanks, nevada, parts, runs, wide
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection


def rearranged(connection: Connection, layout: Layout, recipe: Recipe) -> Layout:
    """Rearrange `cells` where the table needs it, and return its layout.

    Raises:
        RefusedInput: If it still lacks a needed column.
    """
    blanks.fill_down(connection, layout, recipe)
    if recipe.input.name == "nevada":
        layout = nevada.unpivot(connection, layout, recipe)
    elif recipe.input.name == "runs":
        layout = runs.unpivot(connection, layout)
    elif wide.has_periods_across(layout, recipe):
        layout = wide.unpivot(connection, layout, recipe)
    if layout.faults:
        raise layout.refusal()
    parts.join_dates(connection, layout, recipe)
    parts.add_up_costs(connection, layout, recipe)
    return layout
