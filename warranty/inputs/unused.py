"""Doubt the columns that were not read, where reading one would change the answer."""

from warranty.inputs.doubts import Doubt, as_toml
from warranty.inputs.header import Layout, header_key
from warranty.inputs.recipe import Recipe
from warranty.inputs.synonyms import synonyms
from warranty.warehouse.connection import Connection, fetch_value


def doubt_unused_columns(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    unused = layout.unused()
    if unused:
        shown = [header[:40] for header in unused.values()][:30]
        layout.notes.append(f"not used: {', '.join(shown)}")
    name = recipe.input.name
    settled = {*layout.columns, *recipe.headers, *recipe.constants}
    for column in recipe.input.columns:
        if column.opt_in is None or column.name in settled:
            continue
        likely = {header_key(text) for text in (column.name, *synonyms(name, column.name))}
        for index, header in unused.items():
            matters = column.opt_in.matters_if.replace("{}", f"trimmed(c{index})")
            if header_key(header) in likely and fetch_value(
                connection, f"select {matters} from cells"
            ):
                mapping = f"{column.name} = {as_toml(header)}"
                doubt = Doubt(
                    "column_not_mapped",
                    f"was not read, so {column.opt_in.otherwise}",
                    f'Under [columns.{name}], set {mapping} to use it, or {column.name} = "" to'
                    " leave it out.",
                    column=header,
                    setting=f"columns.{name}.{mapping}",
                )
                layout.doubts.append(doubt)
                break
