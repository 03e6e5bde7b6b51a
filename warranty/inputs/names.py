"""Give every spelling of a product, component or subsystem its one name."""

from collections.abc import Collection, Iterator

from warranty.inputs.leading_zeros import zeros_notice
from warranty.inputs.schema import INPUTS
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.section import name_key
from warranty.warehouse.connection import Connection, create_table, run_sql

# The spelling of a name is the first found in this order of inputs, then of files and rows.
_SPELLING_ORDER = (
    "components",
    *(name for name in INPUTS if name not in ("components", "claims")),
    "claims",
)


def create_names(
    connection: Connection, settings: Settings, inputs: Collection[str]
) -> list[Notice]:
    """Make the table `names`, and an enum of each kind of name."""
    aliases = {name_key(alias): name for alias, name in settings.aliases.items()}
    zeros = settings.formats.of("claims").leading_zeros
    chosen: dict[tuple[str, str], str] = {}
    # The names of digits alone that other inputs than claims have, by kind and without zeros.
    numbers: dict[tuple[str, str], set[str]] = {}
    names: dict[tuple[str, str], str] = {}
    matched = []
    for input_name, kind, written in _spellings(connection, inputs):
        name = " ".join(written.split())
        if name.removesuffix(".0").isdigit():  # A spreadsheet turns part number 104 into 104.0.
            name = name.removesuffix(".0")
        name = aliases.get(name_key(name), name)
        if name.isdigit() and input_name != "claims":
            numbers.setdefault((kind, name.lstrip("0")), set()).add(name)
        elif name.isdigit() and zeros != "keep":
            alike = numbers.get((kind, name.lstrip("0")), set())
            if len(alike) == 1 and name not in alike:
                matched.append((kind, name, min(alike)))
                name = min(alike)
        names[kind, written] = chosen.setdefault((kind, name_key(name)), name)
    types = dict.fromkeys(("kind", "written", "name"), "varchar")
    create_table(connection, "names", types, [(*key, name) for key, name in names.items()])
    run_sql(connection, "staging/name_types")
    return [zeros_notice("claims", *matched[0], len(matched), zeros)] if matched else []


def _spellings(connection: Connection, inputs: Collection[str]) -> Iterator[tuple[str, str, str]]:
    """Yield the input, kind and text of each name. A row that cannot be read comes last."""
    for name in _SPELLING_ORDER:
        kinds = [column.name for column in INPUTS[name].columns if column.kind == "name"]
        for kind in kinds if name in inputs else ():
            found = connection.execute(f"""
                select written from (
                    select {kind} as written, problem is not null as is_bad, file_id,
                        min(source_row) as first_row
                    from raw.{name} where {kind} is not null group by all
                ) join ordered_files using (file_id) order by is_bad, file_number, first_row""")
            for (written,) in found.fetchall():
                yield name, kind, written
