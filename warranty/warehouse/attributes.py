"""The user's own columns in `claim_facts` and `production_facts`."""

from collections.abc import Sequence
from dataclasses import replace

from warranty.notices import Notice
from warranty.warehouse.connection import Connection, identifier, literal, sql_text
from warranty.warehouse.marts import Mart, MartColumn, comments, marts

_FACTS = ("claim_facts", "production_facts")
# PostgreSQL cuts a longer column name without a word.
_MOST_BYTES = 63


def column_names(attributes: Sequence[str]) -> list[str]:
    """Name each column as its attribute, with `attribute_` before a name that is taken."""
    taken = {"run_id", *(column.name for name in _FACTS for column in marts()[name].columns)}
    names = []
    for number, attribute in enumerate(attributes, start=1):
        choices = (attribute, f"attribute_{attribute}", f"attribute_{number}_{attribute}")
        cut = (each.encode()[:_MOST_BYTES].decode(errors="ignore").rstrip() for each in choices)
        names.append(next(each for each in cut if each.casefold() not in taken))
        taken.add(names[-1].casefold())
    return names


def renaming_notices(attributes: Sequence[str]) -> list[Notice]:
    return [
        Notice(
            "note",
            "attribute_renamed",
            f'The attribute "{attribute}" is the column "{name}" of claim_facts and'
            " production_facts, as its own name is taken or too long.",
        )
        for attribute, name in zip(attributes, column_names(attributes), strict=True)
        if name != attribute
    ]


def as_published(connection: Connection, mart: Mart) -> Mart:
    """Return a mart with the attributes' columns that it has in this warehouse."""
    if mart.name not in _FACTS:
        return mart
    added = connection.execute(f"""
        select column_name, 'varchar', comment from duckdb_columns()
        where database_name = current_database() and schema_name = 'marts'
            and table_name = '{mart.name}' and column_index > {len(mart.columns)}
        order by column_index""").fetchall()
    return replace(mart, columns=(*mart.columns, *(MartColumn(*each) for each in added)))


def add_attributes(connection: Connection, attributes: Sequence[str]) -> None:
    """Give both facts, once they are filled, a column for each attribute."""
    if not attributes:
        return
    names = dict(enumerate(column_names(attributes), start=1))
    _add_to_claims(connection, names)
    _add_to_production(connection, names)
    meanings = [f'The attribute "{each}", from your own files.' for each in attributes]
    added = [MartColumn(n, "varchar", m) for n, m in zip(names.values(), meanings, strict=True)]
    for mart in (marts()[name] for name in _FACTS):
        widened = replace(mart, columns=(*mart.columns, *added))
        connection.execute("\n".join(comments(widened))).fetchall()


def _add_to_claims(connection: Connection, names: dict[int, str]) -> None:
    """A claim has its unit's value, or else that of its own row."""
    values = ", ".join(f"value_{n}.value as {identifier(name)}" for n, name in names.items())
    joins = " ".join(_value_join(n, f"coalesce(unit_{n}, own_{n})") for n in names)
    declared = marts()["claim_facts"].create.partition(" as\n")[2].strip().removesuffix(";")
    connection.execute(f"""
        create or replace table meta.claim_attributes as
        select claim_key, {values} from core.attributed_claims {joins};

        create or replace view marts.claim_facts as
        from ({declared}) left join meta.claim_attributes using (claim_key)""").fetchall()


def _add_to_production(connection: Connection, names: dict[int, str]) -> None:
    for name in names.values():
        connection.execute(f"alter table marts.production_facts add {identifier(name)} varchar")
    connection.execute("truncate marts.production_facts").fetchall()
    insert = sql_text("core/attributes/production_facts")
    # A product at a time, so that millions of serial numbers are never grouped at once.
    for (product,) in connection.execute("select product from core.products order by 1").fetchall():
        statement = insert.format(
            product=literal(product),
            values=", ".join(f"value_{n}.value" for n in names),
            joins="\n".join(_value_join(n, f"code_{n}") for n in names),
        )
        connection.execute(statement).fetchall()


def _value_join(number: int, code: str) -> str:
    values = f"select distinct code, value from core.attribute_values where number = {number}"
    return f"left join ({values}) as value_{number} on value_{number}.code = {code}"
