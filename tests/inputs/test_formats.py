"""Workbooks, markup, archives and ruled lists."""

import io
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from tests.inputs.reading import doubted, parse, sheet, stage
from tests.projects import PRODUCTION, write_project
from warranty import RefusedInput
from warranty.inputs.formats import read_rows
from warranty.inputs.formats.book import currency_of_format

WORKBOOKS = Path(__file__).parent.parent / "cases" / "workbooks"
HEADER = ["Component", "Build Month", "Failure Month", "Cost"]
CLEAN = """Component,Build Month,Failure Month,Cost
Válvula,2024-01,2024-04,1200.5
Fan,2024-02,2024-06,80
"""


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def ods(rows):
    names = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    content = f"""<office:document-content {spaces} xmlns:calcext="urn:calcext"><office:body>
        <office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet>
        </office:body></office:document-content>"""
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts)


def ods_row(*cells, repeated=1):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    written = "".join(cell if cell.startswith("<") else text.format(cell) for cell in cells)
    return f'<table:table-row table:number-rows-repeated="{repeated}">{written}</table:table-row>'


PAGE = """<!DOCTYPE html><html><head><meta charset="windows-1252"><style>td {}</style></head><body>
<table><tr><td colspan=4>Claims &amp; costs</table>
<table><tr><th>Component<th>Build<br>Month<th>Failure Month<th>Cost
<tr><td><b>Válvula</b>&nbsp;<td>2024-01<td>2024-04<td>1.200,50</table>
<table><tr><th>Component<th>Build Month<th>Failure Month<th>Cost
<tr><td>Fan<td>2024-02<td>2024-06<td>80<tr><td colspan=3>Total<td>1.280,50</table>"""
SAVED = {
    "web page": PAGE.encode("cp1252"),
    "web page in UTF-16": PAGE.encode("utf-16"),
    "web archive": (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n'
        "--b\nContent-Type: text/html\n\n<html><frameset></frameset></html>\n"
        "--b\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        + PAGE.replace("=", "=3D").replace("á", "=E1")
        + "\n--b--\n"
    ).encode(),
    "zip from a Mac": zipped(**{"out/a.csv": CLEAN, "__MACOSX/out/._a.csv": "\0", "README": "Hi"}),
    "zip of both inputs": zipped(**{"claims 24.csv": CLEAN, "production.csv": PRODUCTION}),
    "psql": """\
 Component | Build Month | Failure Month |  Cost  |  note
-----------+-------------+---------------+--------+---------
 Válvula   | 2024-01     | 2024-04       | 1200.5 | two    +
           |             |               |        | lines
 Fan       | 2024-02     | 2024-06       |     80 | 12" a|b
(2 rows)
""".encode(),
    "mysql": """\
+-----------+-------------+---------------+--------+
| Component | Build Month | Failure Month | Cost   |
+-----------+-------------+---------------+--------+
| Válvula   | 2024-01     | 2024-04       | 1200.5 |
| Fan       | 2024-02     | 2024-06       |     80 |
+-----------+-------------+---------------+--------+
2 rows in set (0.00 sec)
""".encode(),
    "sqlcmd": """\
Changed database context to 'warranty'.
Component    Build Month Failure Month Cost        Note
------------ ----------- ------------- ----------- --------
Válvula      2024-01     2024-04            1200.5 a, b, c
Fan          2024-02     2024-06                80 NULL

(2 rows affected)
""".encode("utf-16"),
    "sqlcmd with commas": CLEAN.replace("\n", "\n---------,-----,-----,--\n", 1)
    + "\n(2 rows affected)",
    "SAP with subtotals": """\
------------------------------------------------------
|  |Component|Build Month|Failure Month|      Cost |
|----------------------------------------------------|
|  |Válvula  |01.2024    |04.2024      |  1.200,50 |
|* |Válvula  |01.2024    |04.2024      |  1.200,50 |
|  |Fan      |02.2024    |06.2024      |     80,00 |
|**|         |           |             |  1.280,50 |
------------------------------------------------------
""".encode("cp1252"),
    "two rows of headers in CSV": "Component,Build,Failure,Cost,,\n"
    ",Month,Month,Parts,Labour,Total\n"
    "Válvula,2024-01,2024-04,1000,200.5,1200.5\nFan,2024-02,2024-06,50,30,80",
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms(tmp_path, form):
    read = parse(tmp_path, SAVED[form])
    assert list(
        zip(read["component"], read["failed"], read["cost"], read["problem"], strict=True)
    ) == [
        ("Válvula", "2024-04-01+30", 1200.5, None),
        ("Fan", "2024-06-01+30", 80, None),
    ]
    assert read.doubts == []


@pytest.mark.parametrize("kind", ["xls", "xlsb", "xml"])
def test_what_a_sheet_shows_is_read_in_every_format(tmp_path, kind):
    # Written by SheetJS, from cell B1 on. The .xls and the .xml count their days from 1904.
    read = parse(tmp_path, (WORKBOOKS / f"marked.{kind}").read_bytes())
    assert read["source_row"] == [4, 5, 6, 7]
    assert read["product"] == ["A", "A", "B", "B"]
    assert read["failed"] == ["2024-03-25", "2024-04-05", "2024-04-18", "2024-04-19"]
    assert read["currency"] == ["€", "USD", None, "USD"]
    assert read["problem"] == [
        None,
        None,
        'column "Count": "#REF!" is a spreadsheet\'s error',
        None,
    ]


def test_what_an_opendocument_sheet_shows(tmp_path):
    merged = """<table:table-cell office:value-type="string" table:number-rows-spanned="2"
        ><text:p>x</text:p></table:table-cell>"""
    euros = (
        '<table:table-cell office:value-type="currency" office:currency="EUR" office:value="5"/>'
    )
    error = """<table:table-cell office:value-type="string" office:string-value=""
        calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>"""
    rows = [
        ods_row(*HEADER),
        ods_row("<table:table-cell/>", repeated=2),
        ods_row(merged, "2024-01", "2024-02", euros),
        ods_row("<table:covered-table-cell/>", "2024-01", "2024-03", error),
    ]
    read = parse(tmp_path, ods("".join(rows)))
    assert (read["component"], read["cost"], read["currency"]) == (
        ["x", "x"],
        [5, None],
        ["EUR", None],
    )
    assert (read.doubts[0]["row"], read.topics) == (5, ["unreadable_cells"])


def test_a_merged_cost_is_paid_once(tmp_path):
    rows = [HEADER, ["Pump", "2024-01", "2024-04", 90], ["Fan", None, None, None]]
    read = parse(tmp_path, sheet(tmp_path, rows, merged=["B2:B3", "C2:C3", "D2:D3"]))
    assert (read["failed"], read["cost"]) == (["2024-04-01+30"] * 2, [90, None])


def test_cells_that_span_rows_of_a_web_page(tmp_path):
    page = """<table><tr><td>Model<td>Month<td>Units<tr><td rowspan=2>A<td>2024-01<td>5
        <tr><td>2024-02<td>6<tr><td>B<td>2024-01<td>7</table>"""
    read = parse(tmp_path, page, name="production")
    assert (read["product"], read["units"]) == (["A", "A", "B"], [5, 6, 7])


def test_years_above_months(tmp_path):
    rows = [[None, 2023, None, 2024], ["Model", "Nov", "Dec", "Jan"], ["A", 1, 2, 3]]
    read = parse(tmp_path, sheet(tmp_path, rows, merged=["B1:C1"]), name="production")
    assert read["produced"] == ["2023-11-01+30", "2023-12-01+31", "2024-01-01+31"]


@pytest.mark.parametrize(("stored", "cost"), [(0, None), (30, 30)])
def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path, stored, cost):
    with xlsxwriter.Workbook(tmp_path / "x.xlsx") as book:
        cells = book.add_worksheet()
        cells.write_row(0, 0, HEADER)
        cells.write_row(1, 0, ["Pump", "2024-01", "2024-04"])
        cells.write_formula("D2", "=10+20", None, stored)
    read = parse(tmp_path, (tmp_path / "x.xlsx").read_bytes())
    assert (read["cost"], len(read.doubts)) == ([cost], 0 if cost else 1)


def test_an_error_is_not_a_unit_that_is_still_running(tmp_path):
    rows = [["component", "age_from", "age_to"], ["a", 5, "#N/A"], ["a", 6, None]]
    read = parse(tmp_path, sheet(tmp_path, rows), name="life")
    assert read["problem"] == ['column "age_to": "#N/A" is a spreadsheet\'s error', None]


@pytest.mark.parametrize(
    ("number_format", "sign"),
    [
        ('"R$" #,##0.00', "R$"),
        (r'_-* #,##0.00\ "zł"_-;\-* #,##0.00\ "zł"_-', "zł"),
        ("[$CHF] #,##0.00", "CHF"),
        ("[$$-1009]#,##0.00", "CAD"),
        ("[$-409]#,##0.00", None),
        ("#,##0.00_);[Red](#,##0.00)", None),
        ("General", None),
    ],
)
def test_the_currency_of_a_number_format(number_format, sign):
    assert currency_of_format(number_format) == sign


def test_a_format_that_is_no_currency_costs_nothing(tmp_path):
    rows = [HEADER, ["Pump", "2024-01", date(2024, 4, 2), 90]]
    read = parse(tmp_path, sheet(tmp_path, rows, formats={"D2": '0.00 "net"'}))
    assert (read["cost"], read.doubts) == ([90], [])


def several_sheets(folder, *names):
    book = openpyxl.Workbook()
    for name in names:
        cells = book.create_sheet(name)
        cells.append(HEADER)
        cells.append([name, "2024-01", "2024-04", 1])
    book.save(folder / "x.xlsx")
    return (folder / "x.xlsx").read_bytes()


@pytest.mark.parametrize("is_zip", [False, True])
def test_each_sheet_that_a_pattern_names_is_a_source(tmp_path, is_zip):
    names = ("2023", "2024", "Summary")
    content = several_sheets(tmp_path, *names)
    if is_zip:
        content = zipped(
            **{name: f"{','.join(HEADER)}\n{name},2024-01,2024-04,1" for name in names}
        )
    write_project(tmp_path, '[formats.claims]\nsheet = "20*"', production=PRODUCTION, claims="")
    (tmp_path / "claims.csv").write_bytes(content)
    with stage(tmp_path) as project:
        assert project.tuples(
            "select source_file, source_row, component from staging.claims order by 1"
        ) == [
            ("claims.csv [2023]", 2, "2023"),
            ("claims.csv [2024]", 2, "2024"),
        ]


def test_a_sheet_that_continues_on_another_is_doubted(tmp_path):
    (doubt,) = parse(tmp_path, several_sheets(tmp_path, "Claims", "Claims (2)")).doubts
    assert doubt["setting"] == 'formats.claims.sheet = ["Claims", "Claims (2)"]'


def test_a_pivot_table_names_each_group_once(tmp_path):
    models = """product,component,distribution,scale
        A,pump,exponential,9
        ,fan,exponential,8
        B,pump,exponential,7
        ,belt,exponential,6"""
    assert doubted(tmp_path, models, "empty_cells_below", name="models")["product"] == list("AABB")


def locked_zip():
    content = bytearray(zipped(a=CLEAN))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(a=CLEAN, b=CLEAN), r'holds "a" and "b".*`sheet` under \[formats.claims\]'),
        (zipped(**{"readme.txt": ""}), "without a table"),
        (locked_zip(), "protected by a password"),
        (b'<?xml version="1.0"?><claims><claim id="1"/></claims>', "XML without a table"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "not a readable workbook"),
        (ods(ods_row(*HEADER, repeated=6_000_000)), "more than 20,000,000 cells"),
        (b"<table>" + b"<tr><td colspan=1999><td>a" * 10_001, "more than 20,000,000 cells"),
    ],
    ids=["two members", "no member", "locked", "other XML", "cut .xls", "huge .ods", "huge page"],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(RefusedInput, match=message):
        parse(tmp_path, content)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Těsnění hlavy", "cp1250"),
        ("Hűtő", "cp1250"),
        ("Soğutucu", "cp1254"),
        ("Kühlergehäuse", "cp850"),
    ],
)
def test_another_code_page_is_doubted_and_named(tmp_path, name, encoding):
    content = CLEAN.replace("Válvula", name).encode(encoding)
    (doubt,) = parse(tmp_path, content).doubts
    assert f'"{encoding}" if it should be "{name}"' in doubt["remedy"]
    settled = parse(tmp_path, content, f'formats.encoding = "{encoding}"')
    assert (settled["component"][0], settled.doubts) == (name, [])


def test_western_names_raise_no_doubt(tmp_path):
    names = ["Boîte à clés", "Ölkühler groß", "Válvula nº 2", "Direção", "Dæk Ø16 5m² 90°", "Piñón"]
    rows = [f"{name},2024-01,2024-04,Ch³odnica" for name in names]
    read = parse(tmp_path, "\n".join(["component,produced,failed,town", *rows]).encode("cp1252"))
    assert (read["component"], read.doubts) == (names, [])


def test_plain_rows_of_a_sheet_and_of_text(tmp_path):
    (tmp_path / "a.txt").write_text("a;b\n1;2\n", "utf-16")
    assert list(read_rows(tmp_path / "a.txt", "a.txt", tmp_path)) == [["a", "b"], ["1", "2"]]
    rows = list(read_rows(WORKBOOKS / "marked.xls", "marked.xls", tmp_path, sheet="data"))
    assert rows[3] == ["", "A", "Pump", "2024-01", "43914", "2", "100.5"]
