"""A file as people save it gives the rows of the clean one, or a message that names the cause."""

import gzip
import zipfile
from datetime import date, datetime

import openpyxl
import polars as pl
import pytest

from tests.projects import write_project
from warranty import RefusedInput
from warranty.inputs import cells
from warranty.inputs.formats import delimited
from warranty.runner.questions import staged
from warranty.settings import load_project

PRODUCTION = "produced,units\n2024-01,1200\n2024-02,900\n"
CLEAN = (
    "claim_id,component,produced,failed,cost\n007,Válvula,2024-01,2024-03-25,1234.5\n"
    "008,fan,2024-02,2024-04-05,20\n"
)
ROWS = [
    ("007", "Válvula", "2024-01-01", "2024-03-25", 1234.5),
    ("008", "fan", "2024-02-01", "2024-04-05", 20),
]
SEMICOLONS = CLEAN.replace(",", ";").replace("1234.5", "1.234,50 €")
QUERY = """select claim_id, component, (date '1970-01-01' + produced_from)::varchar,
    (date '1970-01-01' + failed_from)::varchar, cost from staging.claims where problem is null
        order by source_file, source_row"""


def read(folder, content, settings="", query=QUERY, name="claims"):
    write_project(folder, settings, production=PRODUCTION, claims=CLEAN)
    if content is not None:
        (folder / f"{name}.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
    with staged(load_project(folder)) as connection:
        return connection.execute(query).fetchall()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path.read_bytes()


SHEET = [
    [None, "Warranty claims 2024"],
    [],
    [None, "Claim ID", "Component", "Produced", "Failed", "Cost"],
    [None, "007", "Válvula", date(2024, 1, 1), datetime(2024, 3, 25, 8, 30), 1234.5],
    [None, "008", "fan", date(2024, 2, 1), 45387, 20],
    [None, "Total", None, None, None, 1254.5],
]
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": SEMICOLONS.encode("cp1252"),
    "gzip": gzip.compress(SEMICOLONS.encode("cp1252")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1),
    "no last line end": CLEAN.strip(),
    "titles": "Claims, by date\nPrinted 2024-05-01\n\n" + CLEAN,
    "sep line": "sep=;\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "quotes and spaces": "".join(
        ", ".join(f'"{cell} "' for cell in line.split(",")) + "\n" for line in CLEAN.splitlines()
    ),
    "total": CLEAN + "Total,,,,1254.5\n",
    "total without a label": CLEAN + ",,,,1254.5\n",
    "footer": CLEAN + "\nExported by the ERP\n",
    "repeated header": CLEAN.replace("008", CLEAN.split("\n")[0] + "\n008"),
    "headers": CLEAN.replace(
        "claim_id,component,produced,failed,cost",
        " CLAIM ID ,Compónent,Build Date,Repair date,Cost ($)",
    ),
    "day first": CLEAN.replace("2024-03-25", "25/03/2024").replace("2024-04-05", "05/04/2024"),
    "month first": CLEAN.replace("2024-03-25", "3/25/2024 08:30").replace(
        "2024-04-05", "4/5/2024 17:00"
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms(tmp_path, form):
    assert read(tmp_path, SAVED[form]) == ROWS


def test_parquet_with_typed_columns(tmp_path):
    frame = pl.DataFrame(
        ROWS, ["claim_id", "component", "produced", "failed", "cost"], orient="row"
    )
    typed = frame.with_columns(
        pl.col("produced").str.to_date(),
        pl.col("failed").str.to_datetime(),
        cost=pl.Series([1.234, 20]),
    )
    typed.write_parquet(tmp_path / "x")
    assert read(tmp_path, (tmp_path / "x").read_bytes()) == [(*ROWS[0][:4], 1.234), ROWS[1]]


def test_the_one_sheet_that_fits_is_read(tmp_path):
    assert read(tmp_path, workbook(tmp_path / "x", Notes=[["hello"]], Empty=[], Data=SHEET)) == ROWS


def test_sheets_that_both_fit_need_a_choice(tmp_path):
    content = workbook(tmp_path / "x", Old=SHEET[:4], New=SHEET)
    with pytest.raises(RefusedInput, match=r"`sheet` under \[formats.claims\]"):
        read(tmp_path, content)
    assert read(tmp_path, content, '[formats.claims]\nsheet = "new"') == ROWS


@pytest.mark.parametrize(
    ("name", "encoding"), [("Двигатель", "cp1251"), ("压缩机", "gbk"), ("ポンプ", "cp932")]
)
def test_other_code_pages_must_be_named(tmp_path, name, encoding):
    content = CLEAN.replace("Válvula", name).encode(encoding)
    with pytest.raises(RefusedInput, match="set encoding"):
        read(tmp_path, content)
    assert read(tmp_path, content, f'[formats]\nencoding = "{encoding}"')[0][1] == name


def test_clean_files_never_pass_through_python(tmp_path, monkeypatch):
    for module in (cells, delimited):
        monkeypatch.setattr(module, "fill_cells", None)
    assert read(tmp_path, CLEAN.replace("\n", "\r\n")) == ROWS


def test_a_glob_of_different_layouts(tmp_path):
    (tmp_path / "a.txt").write_bytes("\n".join(SEMICOLONS.splitlines()[:2]).encode("cp1252"))
    (tmp_path / "b [2].txt").write_text(
        "Preis\tfailed\tproduced\tcomponent\tclaim\n20\t5 Apr 2024\t02/2024\tfan\t008", "utf-16"
    )
    write_project(tmp_path, '[columns.claims]\ncost = "Preis"', production=PRODUCTION)
    with (tmp_path / "warranty.toml").open("a") as settings:
        settings.write('claims = "*.txt"')
    with staged(load_project(tmp_path)) as connection:
        assert connection.execute(QUERY).fetchall() == ROWS


def test_bad_rows_keep_their_own_line_numbers_and_text(tmp_path):
    content = (
        "claim_id,component,produced,failed,note\n\n"
        '1,fan,2024-01,2024-02,"two\nlines"\n'
        '2,fan,2024-01,2024-02,"never closed\n'
        "3,fan,2024-01,soon,\n"
        "4,fan,2024-01,2024-02,a,b\n"
        '5,fan,2024-01,2024-02,12" blade"\n'
        "6,fan,2024-01\n"
    )
    found = read(
        tmp_path,
        content,
        query="select source_row, claim_id, problem, original from staging.claims order by 1",
    )
    assert [row[:2] for row in found] == [
        (3, "1"),
        (5, "2"),
        (6, "3"),
        (7, "4"),
        (8, "5"),
        (9, "6"),
    ]
    assert found[2][2:] == ('column "failed": "soon" is not a date', "3 | fan | 2024-01 | soon | ")
    assert "6 cells where the header has 5" in found[3][2]
    assert [row[2] for row in (found[0], found[1], found[4])] == [None] * 3


@pytest.mark.parametrize("fan", [" FAN ", "fan.", "\uff46\uff41\uff4e", "fan\t", "fan\u00a0"])
def test_spellings_of_a_name_are_one(tmp_path, fan):
    content = CLEAN + f"9,{fan},2024-02,2024-04-05,1\n10,VÁLVULA,2024-02,2024-04-05,1\n"
    assert read(
        tmp_path, content, query="select distinct component from staging.claims order by 1"
    ) == [("Válvula",), ("fan",)]


@pytest.mark.parametrize(
    ("old", "new", "setting", "message", "expected"),
    [
        (
            "2024-03-25",
            "03/04/2024",
            "day_first = false",
            'row 2, column "failed": "03/04/2024" could be day first',
            "2024-03-04",
        ),
        (
            "1234.5",
            "1.234",
            'decimal = ","',
            'row 2, column "cost": "1.234" could be a fraction or thousands',
            1234,
        ),
        ("1234.5", "1.234", 'decimal = "."', "set decimal", 1.234),
    ],
)
def test_what_reads_both_ways_is_refused_until_settled(
    tmp_path, old, new, setting, message, expected
):
    with pytest.raises(RefusedInput, match=message):
        read(tmp_path, CLEAN.replace(old, new))
    assert expected in read(tmp_path, CLEAN.replace(old, new), f"[formats]\n{setting}")[0]


def test_a_count_has_no_fraction(tmp_path):
    units = "select units from staging.production order by produced_from"
    assert read(
        tmp_path, "produced;units\n2024-01;1.200\n2024-02;900", query=units, name="production"
    ) == [(1200,), (900,)]
    with pytest.raises(RefusedInput, match="decimal"):
        read(tmp_path, "produced;units\n2024-01;1.000\n2024-02;2.000", name="production")


def test_first_of_month_dates_are_months_unless_told_otherwise(tmp_path):
    content, length = (
        "produced,units\n2024-01-01,5\n2024-02-01,5",
        "select produced_to - produced_from from staging.production order by 1",
    )
    assert read(tmp_path, content, query=length, name="production") == [(29,), (31,)]
    assert read(tmp_path, content, '[formats]\ndates = "days"', length, "production") == [
        (1,),
        (1,),
    ]
    assert (
        "first of a month"
        in read(
            tmp_path,
            content,
            query="select message from marts.notices where topic = 'dates_as_months'",
            name="production",
        )[0][0]
    )


def test_constants_filters_and_aliases(tmp_path):
    content = "produced,failed,status,model\n2024-01,2024-02,1,ZEP\n2024-01,,0,ZEP"
    settings = (
        '[constants.claims]\ncomponent = "engine"\n[only.claims]\nstatus = 1\n[aliases]\nzep ='
        ' "MKZ"'
    )
    assert read(tmp_path, content, settings, "select product, component from staging.claims") == [
        ("MKZ", "engine")
    ]


def sparse_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "x", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr("xl/worksheets/sheet1.xml", '<c r="A1"/><c r="XFD1048576"/>')
    return (tmp_path / "x").read_bytes()


REFUSED = {
    "empty": (b"", "claims.csv: is empty"),
    "header alone": (CLEAN.split("\n")[0], "a header but no rows"),
    "missing column": (CLEAN.replace("failed", "when"), r'no column "failed".*\[columns.claims\]'),
    "two synonyms": (
        CLEAN.replace("failed,cost", "repair date,failure date"),
        '"repair date" and "failure date" could each be',
    ),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "is not a table"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:-12], "damaged or cut short"),
    "cut parquet": (b"PAR1 and nothing more", "not a readable Parquet file"),
    "cut workbook": (b"PK\x03\x04 and nothing more", "damaged or cut short"),
    "web page": ("<html><body>Please log in", "without a table"),
    "currencies": (
        CLEAN.replace("1234.5", "USD 5").replace(",20\n", ",€20\n"),
        'row 3, column "cost": is in EUR, but row 2 is in USD',
    ),
    "weeks as six digits": (
        "component,produced,failed\nfan,202402,202431\nfan,202403,202435",
        'set dates = "weeks"',
    ),
    "long line": (CLEAN + "x" * 2_000_000, "row 4: is longer than 1,000,000 bytes"),
    "long gzipped line": (gzip.compress(b"x" * 30_000_000), "is longer than"),
    "wide": ("a," * 3000 + CLEAN, "more than 2,000 columns"),
    "sparse workbook": (sparse_workbook, "more than 20,000,000 cells"),
    "numbers beside dates": (
        "component,produced,failed\nfan,1,2",
        "holds period numbers, but production.csv has dates",
    ),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusals_name_the_cause(tmp_path, form):
    content, message = REFUSED[form]
    with pytest.raises(RefusedInput, match=message):
        read(tmp_path, content(tmp_path) if callable(content) else content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "produced,units\n2024-01,5\n2024-02,lots",
            'production.csv, row 3, column "units": "lots" is not a number',
        ),
        ("produced,units\n2024-01,5\n2024-02,", 'row 3, column "units": is empty'),
        ("produced,units\n2024-01,5\n2024-02,6\nQ1 2024,11", "row 4.*is the total of other rows"),
        ("product,produced,units\nA,2024-01,5\nTotal,2024-01,7", "looks like a row of totals"),
        ("produced,units\n2024-01,-5", "must not be negative"),
        ("produced,Stk\n2024-01,500\n2024-02,600", 'no column "units"'),
        ("produced,serial\n2024-01,A1\n2024-02,a1", '"a1" is in row 2 too'),
    ],
)
def test_a_bad_production_row_is_refused(tmp_path, content, message):
    with pytest.raises(RefusedInput, match=message):
        read(tmp_path, content, name="production")
