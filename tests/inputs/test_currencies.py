"""Costs in several currencies are converted or asked about, never just added up."""

import pytest
from openpyxl import Workbook
from pytest import approx

from tests.projects import MONTHLY, PRODUCTION, analyse, write_project
from warranty import RefusedInput
from warranty.runner.questions import staged
from warranty.settings import load_project

RATES = '[costs]\ncurrency = "USD"\nrates = { EUR = 1.1, JPY = 0.007 }\n'
BY_COLUMN = ("Cost;Currency", "100;USD", "15000;JPY", "90;EUR")


def project(folder, settings, *files):
    """Write a claims file for each list of a header and cells, which follow the usual columns."""
    write_project(folder, f"{MONTHLY}\n{settings}", production=PRODUCTION)
    with (folder / "warranty.toml").open("a") as toml:
        toml.write('claims = "claims-*"')
    for number, (header, *rows) in enumerate(files, 1):
        lines = [f"component;produced;failed;{header}"]
        lines += [f"pump;2024-01;2024-03;{row}" for row in rows]
        (folder / f"claims-{number}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder


def read(folder):
    """Return the costs in order, and the warnings by topic."""
    with staged(load_project(folder)) as connection:
        costs = connection.execute("select cost from staging.claims order by claim_key").fetchall()
        warnings = "select topic, message from marts.notices where level = 'warning'"
        return [cost for (cost,) in costs], dict(connection.execute(warnings).fetchall())


def test_a_whole_run_reports_in_one_currency(tmp_path):
    results = analyse(
        project(tmp_path, RATES + '[columns.claims]\ncurrency = "Currency"', BY_COLUMN)
    )
    assert results.value("select sum(cost) from marts.claim_facts") == approx(100 + 105 + 99)
    assert results.notices("currency") == [
        "Costs are in USD, with JPY at 0.007 and EUR at 1.1 converted."
    ]


def test_a_currency_is_taken_from_its_column_then_the_cell_then_the_header(tmp_path):
    costs, warnings = read(
        project(
            tmp_path,
            RATES,
            ("Cost;Währung", "10;eur", "$10;Euro", "¥1000;"),
            ("Cost (€)", "20", "US$ 20", "2000 円"),
            ("cost", "$30", "30,50 €", "(10 EUR)"),
        )
    )
    assert costs == approx([11, 11, 7, 22, 20, 14, 30, 33.55, -11])
    assert warnings == {}


@pytest.mark.parametrize(
    "files",
    [[BY_COLUMN], [("Cost;Curr.", "1;USD"), ("Cost;Curr.", "2;JPY", "3;JPY"), ("Cost", "€4")]],
    ids=["one file", "a file for each"],
)
def test_an_unmapped_column_of_several_currencies_is_warned_of(tmp_path, files):
    _, warnings = read(project(tmp_path, "", *files))
    assert "costs in EUR, JPY and USD are added up" in warnings["mixed_currencies"]
    assert "`rates` under [costs]" in warnings["mixed_currencies"]


@pytest.mark.parametrize(
    ("settings", "files"),
    [
        ("", [("Cost;Currency", "1;USD", "2;usd"), ("Cost", "$3", "4", "5 USD")]),
        ('[columns.claims]\ncurrency = ""', [BY_COLUMN]),
    ],
    ids=["one currency", "told so"],
)
def test_costs_in_one_currency_need_no_rates(tmp_path, settings, files):
    assert read(project(tmp_path, settings, *files))[1] == {}


@pytest.mark.parametrize(
    ("settings", "files", "message"),
    [
        (
            '[columns.claims]\ncurrency = "Currency"',
            [BY_COLUMN],
            'set currency = "USD" and rates = { JPY = ..., EUR = ... }',
        ),
        (
            '[columns.claims]\ncost = ["Cost (USD)", "cost_gbp"]',
            [("Cost (USD)", "1"), ("cost_gbp", "2")],
            '2.csv, row 2, column "cost_gbp": is in GBP, but row 2 of claims-1.csv is in USD',
        ),
        (RATES, [("Cost", "$1", "2 zł")], '"Cost": is in PLN, which has no rate'),
        (
            '[costs]\ncurrency = "EUR"\nrates = { USD = 0.9, CAD = 0.7 }',
            [("Cost", "$1")],
            'Add "$" = ... to `rates`',
        ),
    ],
    ids=["column", "headers", "no rate", "which dollar"],
)
def test_a_missing_rate_is_asked_for(tmp_path, settings, files, message):
    with pytest.raises(RefusedInput) as raised:
        read(project(tmp_path, settings, *files))
    assert message in str(raised.value)


def test_a_cost_without_a_currency_among_converted_ones_is_warned_of(tmp_path):
    costs, warnings = read(project(tmp_path, RATES, ("Cost;Currency", "10;EUR", "10;")))
    assert costs == approx([11, 10])
    assert warnings["unknown_currency"].startswith('claims-1.csv, row 3, column "Cost": names no')


def test_a_cells_format_gives_its_currency(tmp_path):
    workbook = Workbook()
    sheet = workbook.active
    sheet.append(["component", "produced", "failed", "cost"])
    for cost, shown in (
        (100, '"$"#,##0.00'),
        (15000, "[$¥-411]#,##0"),
        (90, "#,##0.00\\ [$€-407]"),
    ):
        sheet.append(["pump", "2024-01", "2024-03", cost])
        sheet.cell(sheet.max_row, 4).number_format = shown
    workbook.save(tmp_path / "claims-1.xlsx")

    with pytest.raises(RefusedInput, match="cannot be added up"):
        read(project(tmp_path, ""))
    assert read(project(tmp_path, RATES)) == (approx([100, 105, 99]), {})
