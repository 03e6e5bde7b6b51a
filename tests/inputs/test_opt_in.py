"""A column that older projects may hold with another meaning is read only when asked for."""

import json
from dataclasses import replace

import pytest

from warranty.inputs.doubts import doubts_as_notices
from warranty.inputs.parse import parse_file
from warranty.inputs.raw import create_raw_tables
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import Column, Input, OptIn
from warranty.settings import Settings
from warranty.warehouse.connection import connect, run_sql

COLOURS = Input(
    "life",
    (
        Column("size", "number"),
        Column("colour", "text", opt_in=OptIn("all is grey", "count(distinct {}) > 1")),
    ),
    needed_headers=(("size", "colour"),),
)


def parse(folder, text, **headers):
    recipe = replace(Recipe.of("life", Settings()), input=COLOURS, headers=headers)
    (folder / "a.csv").write_text(text)
    with connect() as connection:
        run_sql(connection, "staging/cells", "staging/files")
        create_raw_tables(connection, [COLOURS])
        _, reading = parse_file(connection, folder / "a.csv", "a.csv", recipe, 1, folder)
        colours = connection.execute("select colour from raw.life order by source_row").fetchall()
    return [colour for (colour,) in colours], json.loads(reading)


def test_a_likely_column_that_is_not_mapped_is_warned_of_once_for_all_files(tmp_path):
    colours, reading = parse(tmp_path, "size,Colour\n1,red\n2,blue\n")

    files = [{"input": "life", "file": name, "reading": reading} for name in ("a.csv", "b.csv")]
    (notice,) = doubts_as_notices(files)
    assert colours == [None, None]
    assert notice.level == "warning"
    assert notice.message == (
        'a.csv, column "Colour": was not read, so all is grey. Under [columns.life], set colour ='
        ' "Colour" to use it, or colour = "" to leave it out. The same goes for b.csv.'
    )


@pytest.mark.parametrize(
    ("text", "headers", "expected"),
    [
        ("size,Colour\n1,red\n2,blue\n", {"colour": ["Colour"]}, ["red", "blue"]),
        ("size,Colour\n1,red\n2,blue\n", {"colour": []}, [None, None]),
        ("size,Colour\n1,red\n2,red\n", {}, [None, None]),
        ("Colour\nred\nblue\n", {}, ["red", "blue"]),
    ],
    ids=["mapped", "left out", "it would change nothing", "the file will not do without it"],
)
def test_otherwise_the_run_is_quiet(tmp_path, text, headers, expected):
    colours, reading = parse(tmp_path, text, **headers)

    assert (colours, reading["doubts"]) == (expected, [])
