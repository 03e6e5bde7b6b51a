"""Small projects of invented data, each in a form that release 1 misread or refused.

Many hold the claims of `base` in another form, and must stage to the same rows.
"""

import shutil
import tomllib
from math import exp
from pathlib import Path

import pytest
from pytest import approx

import warranty
from tests.inputs.reading import stage
from tests.projects import Results, analyse
from warranty import RefusedInput
from warranty.report.text import as_text

EXPORTS = Path(__file__).parent.parent / "cases" / "exports"
BY_MONTH = """
    select period(produced_from, produced_to), strftime(date '1970-01-01' + failed_from, '%Y-%m'),
        sum(count)
    from staging.claims where problem is null and count > 0 group by all order by all"""


def exported(name, settings=""):
    return stage(EXPORTS / name, tomllib.loads(settings))


@pytest.fixture(scope="module")
def base():
    with exported("base") as project:
        assert (project.totals, project.warnings) == ((6000, 292, 29_200), {})
        return project.tuples(BY_MONTH)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("cumulative-chart", "formats.cumulative = true"),
        ("merged-banner", ""),
        ("merged-build-month", ""),
        ("sap-list", ""),
        ("swapped-by-excel", "formats.swapped_dates = true"),
        ("triangle-by-age", ""),
        ("workbook-1904-numbers", ""),
        ("zoned-parquet", ""),
    ],
)
def test_the_claims_of_base(base, name, settings):
    with exported(name, settings) as project:
        assert project.tuples(BY_MONTH) == base
        assert (project.totals[0], project.warnings) == (6000, {})


TOTALS = {
    "before-1950": (200, 1, None),
    "cost-header-with-currency": (3000, 2, 300),
    "cost-in-columns": (3000, 2, 300),
    "date-code-yyww": (3000, 2, None),
    "excel-subtotals": (2000, 2, 300),
    "html-as-xls": (3000, 2, 300),
    "mhtml-as-xls": (3000, 2, 300),
    "minitab": (3000, 15, None),
    "mis-triangle": (3000, 15, None),
    "ods": (3000, 2, 300),
    "production-plant-total": (2000, 2, 300),
    "sap-list-frame": (2000, 2, None),
    "sheet-per-year": (3000, 4, 1000),
    "two-row-header": (3000, 2, 300),
    "two-row-header-cost-lost": (3000, 20, 2000),
    "wide-production": (3000, 2, 300),
    "xls-saved-by-excel": (3000, 2, 300),
    "year-month-columns": (3000, 2, 300),
    "year-month-production": (3000, 2, 300),
    "zip-of-csv": (3000, 2, 300),
}


@pytest.mark.parametrize("name", TOTALS)
def test_read_rightly_and_quietly(name):
    with exported(name) as project:
        assert (project.totals, project.warnings) == (TOTALS[name], {})


FAILED = "select period(failed_from, failed_to) from staging.claims order by source_row"
AGES = """select date_diff('{}', date '1970-01-01' + produced_from, date '1970-01-01' + failed_from)
    from staging.claims order by source_row"""
FAILURES = "select sum(count) from staging.claims"


@pytest.mark.parametrize(
    ("name", "query", "expected"),
    [
        ("cjk-months", AGES.format("month"), [3, 4, 5]),
        ("weeks-setting-ignored", AGES.format("day"), [49, 49]),
        ("year-month-columns-both", AGES.format("month"), [3, 16, 14, 4]),
        (
            "merged-down",
            "select sum(units) from staging.production group by product order by product",
            [2000, 1000],
        ),
        (
            "excel-error-cells",
            "select source_row || ' ' || problem from staging.claims where problem is not null",
            ['3 column "Count": "#REF!" is a spreadsheet\'s error'],
        ),
    ],
)
def test_rows(name, query, expected):
    with exported(name) as project:
        assert (project.column(query), project.warnings) == (expected, {})


def test_a_merged_product_holds_for_each_of_its_rows():
    hazards = "select sum((12 / scale) ^ shape) from named_models group by product order by product"
    with exported("merged-product") as project:
        reliabilities = [exp(-hazard) for hazard in project.column(hazards)]
    assert reliabilities == approx([0.92830, 0.78781], abs=1e-5)


# The warning's topic, words in it, the setting that settles it, a query, and its answer then.
ASKED = {
    "blank-count": ("blank_counts", "blank_count = 0", "formats.blank_count = 0", FAILURES, [5]),
    "censored-column": (
        "column_not_mapped",
        'state = "censored"',
        'columns.life.state = "censored"',
        "select sum(count) from staging.life where age_to is not null",
        [9],
    ),
    "count-header-unknown": (
        "count_not_read",
        'count = "Claims"',
        'columns.claims.count = "Claims"',
        FAILURES,
        [36],
    ),
    "cp1250": (
        "encoding",
        'encoding = "cp1250" if it should be "Chłodnica"',
        'formats.encoding = "cp1250"',
        "select component from staging.claims order by source_row",
        ["Chłodnica", "Sprężarka", "Čerpadlo"],
    ),
    "cumulative-nevada": (
        "cumulative",
        "cumulative = true",
        "formats.cumulative = true",
        FAILURES,
        [40],
    ),
    "only-typo": (
        "filter_matches_nothing",
        '"Aproved", which matches no row. It leaves out the rows with "Approved"',
        'only.claims.Status = ["Paid", "Approved"]',
        FAILURES,
        [2],
    ),
    "parts-qty-as-count": (
        "count_of_parts",
        'count = ""',
        'columns.claims.count = ""',
        FAILURES,
        [3],
    ),
    "rejected-claims": (
        "status_not_read",
        '"Status" = ["Paid"]',
        'only.claims.Status = ["Paid"]',
        "select cost from staging.claims order by cost",
        [100, 300],
    ),
    "yy-mm-dd": (
        "year_first",
        'date_pattern.failed = "%y/%m/%d"',
        'formats.date_pattern.failed = "%y/%m/%d"',
        FAILED,
        ["2024-04-25", "2024-06-26", "2024-08-24"],
    ),
}


@pytest.mark.parametrize("name", ASKED)
def test_asked_about_and_then_right(name):
    topic, words, setting, query, expected = ASKED[name]
    with exported(name) as project:
        assert list(project.warnings) == [topic]
        assert words in project.warnings[topic]
    with exported(name, setting) as project:
        assert (project.column(query), project.warnings) == (expected, {})


MATCHED = "select count(*) from staging.claims semi join staging.production using (serial_key)"


@pytest.mark.parametrize(
    ("name", "words", "query", "expected"),
    [
        (
            "cumulative-chart",
            "the last totals make 292",
            "select count(*) from staging.products",
            [1],
        ),
        (
            "excel-half-swapped-dates",
            "swapped back",
            f"select max(#1) from ({FAILED})",
            ["2024-03-28"],
        ),
        ("formula-cost", "is a formula with no stored value", FAILURES, [2]),
        (
            "optional-cell-drops-claim",
            'row 8, column "Mileage": "not recorded"',
            "select sum(cost) from staging.claims where problem is null",
            [2000],
        ),
        ("serial-zeros", '"104711" was matched to "000000000000104711"', MATCHED, [2]),
        ("serials-as-numbers", '"99000" was matched to "099000"', MATCHED, [292]),
    ],
)
def test_read_with_a_warning(name, words, query, expected):
    with exported(name) as project:
        (warning,) = project.warnings.values()
        assert words in warning
        assert project.column(query) == expected


@pytest.mark.parametrize(
    ("name", "topic", "shape", "scale"),
    [
        ("quarters-by-first-day", "dates_as_periods", 1.4979, 90.063),
        ("fiscal-quarters", "dates_as_periods", 1.4979, 90.063),
        ("swapped-by-excel", "swapped_dates", 1.4999, None),
    ],
)
def test_fits(tmp_path, name, topic, shape, scale):
    results = analyse(EXPORTS / name, tmp_path)
    fit = results.row("from marts.component_fits")
    assert (fit["shape"], fit["modes"]) == (approx(shape, abs=1e-4), 1)
    assert scale is None or fit["scale"] == approx(scale, abs=1e-3)
    assert len(results.notices(topic)) == 1


def test_a_doubt_reaches_the_summary_and_the_report_of_every_run(tmp_path):
    project = shutil.copytree(EXPORTS / "rejected-claims", tmp_path / "project")
    warranty.run(project)
    again = warranty.run(project)

    assert Results(project / "out").tuples(
        "select distinct was_parsed from history.inputs where run_id = 2"
    ) == [(False,)]
    assert 'Doubt: claims.csv, column "Status": was not read' in as_text(again._summary)
    assert "[only.claims]" in again.report.read_text()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("currency-cell-format", 'row 3, column "Cost": is in JPY, but row 2 is in USD'),
        ("password", "claims.xlsx: is protected by a password.*save a copy without one"),
        ("produced-is-a-count", 'set produced = "Month" and units = "Produced"'),
        ("returns-by-month-only", "totals by month alone cannot be analysed"),
        ("warranty-in-words", "warranty: must be a number alone.*two years are 24"),
        ("windows-path", "Write a Windows path in single quotes"),
    ],
)
def test_a_refusal_names_the_cause_and_the_remedy(name, message):
    with pytest.raises(RefusedInput, match=message), exported(name):
        pass
