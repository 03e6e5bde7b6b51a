"""Several lines of a claim, credits, and files that replace each other's claims."""

from datetime import date

import pytest

from tests.projects import as_csv, write_project
from warranty.derive.core import build_core
from warranty.runner.questions import staged
from warranty.settings import load_project

SETTINGS = "[analysis]\nas_of = 2024-12-31\nwarranty = 24\n"
PRODUCTION = "produced,units\n2024-01,1000\n2024-02,1000\n2024-03,1000"
HEADER = "component,claim_id,produced,failed,cost,count,serial"


class Judged:
    """The claims of a project, judged but not fitted."""

    def __init__(self, folder, settings, production=PRODUCTION, **files):
        write_project(folder, settings, production=production)
        with (folder / "warranty.toml").open("a") as toml:
            toml.write('claims = "claims_*.csv"')
        for name, text in files.items():
            (folder / f"claims_{name}.csv").write_text(text)
        project = load_project(folder)
        with staged(project) as connection:
            build_core(connection, project.settings)
            self.rows = connection.sql("from core.claims order by claim_key").df()
            self.notices = connection.execute(
                "select topic, message, product from marts.notices where level = 'warning'"
            ).fetchall()

    def totals(self, component):
        rows = self.rows[self.rows.component == component]
        return rows.failures.sum(), rows.cost[rows.is_paid].sum()

    def reasons(self, component):
        return list(self.rows.reason[self.rows.component == component])

    def warnings(self, topic):
        return [message for found, message, _ in self.notices if found == topic]


def line(cost, claim_id=1, failed="2024-04", produced="2024-01", count=None, serial=None):
    return claim_id, produced, failed, cost, count, serial


# Each ledger is a component of one project: its lines in a first file and in a second, then its
# failures and cost if lines replace each other, and if they are summed.
LEDGERS = {
    "parts and labour": ([line(400), line(100)], [], (1, 100), (1, 500)),
    "labour booked later": ([line(400), line(100, failed="2024-06")], [], (1, 100), (1, 500)),
    "reversed": ([line(400), line(300, 2), line(-400)], [], (1, 300), (1, 300)),
    "reversed with a count": ([line(400, count=1), line(-400, count=-1)], [], (0, 0), (0, 0)),
    "one of three reversed": ([line(300, count=3), line(-100, count=-1)], [], (2, 200), (2, 200)),
    "credit listed first": ([line(-400), line(400)], [], (0, 0), (0, 0)),
    "credited in part": ([line(400), line(-150), line(-50)], [], (1, 200), (1, 200)),
    "credited too much": ([line(400), line(-450)], [], (0, -50), (0, -50)),
    "cents": ([line(0.3), line(-0.1), line(-0.2)], [], (0, 0), (0, 0)),
    "paid by the supplier": ([line(400), line(-400, count=0)], [], (1, 0), (1, 0)),
    "free of charge": ([line(0), line(0)], [], (1, 0), (1, 0)),
    "booked anew": ([line(400), line(-400), line(350)], [], (1, 350), (1, 350)),
    "booked anew next month": ([line(400)], [line(-400), line(350)], (1, 350), (1, 350)),
    "credited next month": ([line(400)], [line(-100)], (1, 300), (1, 300)),
    "credit in the first file": ([line(-100)], [line(400)], (1, 300), (1, 300)),
    "exported twice": (
        [line(400), line(100), line(-30)],
        [line(400), line(100), line(-30)],
        (1, 70),
        (1, 470),
    ),
    "exported again, by amount": ([line(400)], [line(-400), line(400)], (0, 0), (0, 0)),
    "credit exported twice": ([line(400), line(-30)], [line(-30)], (1, 370), (1, 370)),
    "credit not known yet": ([line(400), line(-400, failed="2025-02")], [], (1, 400), (1, 400)),
    "credit notes": (
        [line(100, 1), line(100, 2), line(100, 3), line(-100, "CN1"), line(-100, "CN2")],
        [line(-100, "CN2")],
        (1, 100),
        (1, 100),
    ),
    "no ids": ([line(70, None), line(80, None), line(-70, None, "2024-09")], [], (1, 80), (1, 80)),
    "of a serial": (
        [line(90, 1, serial="A"), line(90, 2, serial="B"), line(-90, "CN", "2024-07", serial="A")],
        [],
        (1, 90),
        (1, 90),
    ),
    "of no claim": ([line(100), line(-100, "CN", produced="2024-02")], [], (1, 0), (1, 0)),
}


@pytest.fixture(scope="module", params=["replace", "sum"])
def ledgers(request, tmp_path_factory):
    first, second = (
        as_csv(HEADER, [(f'"{name}"', *row) for name, case in LEDGERS.items() for row in case[n]])
        for n in (0, 1)
    )
    settings = f'{SETTINGS}[formats]\nlines = "{request.param}"'
    return request.param, Judged(tmp_path_factory.mktemp("ledgers"), settings, a=first, b=second)


def test_lines_are_replaced_or_summed_and_credits_net_off(ledgers):
    lines, judged = ledgers
    for name, (_, _, replaced, summed) in LEDGERS.items():
        assert judged.totals(name) == pytest.approx(summed if lines == "sum" else replaced), name


def test_every_row_that_does_not_count_says_why(ledgers):
    lines, judged = ledgers
    assert set(judged.rows.status) == {"used", "duplicate", "after_as_of"}
    assert judged.rows.reason[judged.rows.status != "used"].notna().all()
    assert judged.reasons("reversed") == [
        "is undone by the credit in claims_a.csv, row 8",
        None,
        "is a credit, taken off claims_a.csv, row 6",
    ]
    assert judged.reasons("parts and labour") == (
        [None, "is added to claims_a.csv, row 2"]
        if lines == "sum"
        else ["is replaced by claims_a.csv, row 3", None]
    )
    assert judged.rows.status[judged.rows.serial == "A"].eq("duplicate").all()


def test_with_the_setting_only_a_credit_of_no_claim_is_warned_of(ledgers):
    _, judged = ledgers
    assert judged.warnings("doubtful_duplicates") == []
    (warning,) = judged.warnings("credits")
    assert "but not the failures: 1, first in claims_a.csv" in warning


def claims(*rows, header="claim_id,component,produced,failed,cost"):
    return "\n".join([header, *rows])


def test_without_the_setting_lines_are_asked_about(tmp_path):
    judged = Judged(
        tmp_path,
        SETTINGS,
        unequal=claims("1,pump,2024-01,2024-04,400", "1,pump,2024-01,2024-04,100"),
        equal=claims(
            "2,fan,2024-01,2024-04,50,Parts",
            "2,fan,2024-01,2024-04,50,Labour",
            header="claim_id,component,produced,failed,cost,Line Type",
        ),
        repeated=claims(*["3,hose,2024-01,2024-04,9"] * 2),
        rebooked=claims(*(f"4,belt,2024-01,2024-04,{cost}" for cost in (400, -400, 350))),
    )
    (warning,) = judged.warnings("doubtful_duplicates")
    assert "and 2 do not" in warning
    assert 'lines = "sum"' in warning


def test_files_that_do_not_look_like_newer_exports_are_warned_of(tmp_path):
    march = ["a1,pump,2024-01,2024-02,100", "a2,pump,2024-01,2024-03,100"]
    judged = Judged(
        tmp_path,
        SETTINGS,
        april=claims(march[0], "a2,pump,2024-01,2024-03,180", "a3,pump,2024-01,2024-04,100"),
        march=claims(*march),
        north=claims("1,pump,2024-01,2024-04,100", "2,pump,2024-02,2024-06,200"),
        south=claims("1,pump,2024-03,2024-08,300", "2,pump,2024-01,2024-07,400"),
    )
    (older,) = judged.warnings("older_export")
    assert older.startswith("claims_march.csv comes after claims_april.csv by name")
    assert "changes 1." in older
    (restarted,) = judged.warnings("ids_of_other_claims")
    assert restarted.startswith("claims_south.csv replaces claims of claims_north.csv")
    assert 'claim_id = ""' in restarted


def test_newer_exports_and_corrections_are_quiet(tmp_path):
    rows = [f"{month},pump,2024-01,2024-{month:02},100" for month in range(2, 13)]
    judged = Judged(
        tmp_path,
        SETTINGS,
        **{
            "1": claims(*rows[:6]),
            "2": claims("2,pump,2024-02,2024-02,100", "3,pump,2024-01,2024-03,120", *rows[2:]),
            "3_corrections": claims("4,pump,2024-01,2024-04,5", "9,pump,2024-01,2024-08,100"),
        },
    )
    assert judged.notices == []


def test_lines_to_sum_that_lie_in_several_files_are_warned_of(tmp_path):
    judged = Judged(
        tmp_path,
        SETTINGS + '[formats]\nlines = "sum"',
        labour=claims("1,pump,2024-01,2024-04,100"),
        parts=claims("1,pump,2024-01,2024-04,400"),
    )
    assert "`sql` input" in judged.warnings("lines_in_several_files")[0]


def test_costs_that_are_all_written_as_negative_are_no_credits(tmp_path):
    judged = Judged(
        tmp_path, SETTINGS, a=claims("1,pump,2024-01,2024-04,-9", "2,pump,2024-01,2024-05,-8")
    )
    assert judged.totals("pump") == (2, -17)
    assert "turn its sign" in judged.warnings("credits")[0]


def monthly(product, counts):
    """Return claims from the units of January 2023, in the months that follow it."""
    return [
        (
            product,
            "pump",
            "2023-01",
            date(2023 + month // 12, month % 12 + 1, 1).strftime("%Y-%m"),
            count,
        )
        for month, count in enumerate(counts, 1)
    ]


def test_claims_that_stop_while_units_are_in_warranty_are_warned_of(tmp_path):
    histories = {
        "stops": [12] * 17,
        "straggles": [30] * 8 + [0] * 14 + [1],
        "runs out": [12] * 24,
        "fades": [60, 30, 14, 7, 4, 2, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1],
        "rare": [0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
    }
    rows = [row for product, counts in histories.items() for row in monthly(product, counts)]
    judged = Judged(
        tmp_path,
        SETTINGS.replace("2024-12-31", "2025-12-31"),
        as_csv("product,produced,units", [(product, "2023-01", 5000) for product in histories]),
        a=as_csv("product,component,produced,failed,count", rows),
    )
    stale = {product: text for topic, text, product in judged.notices if topic == "stale_claims"}
    assert stale.keys() == {"stops", "straggles"}
    assert "2024-06-30, which is 18 months before the as-of date" in stale["stops"]
    assert "But for 1, the claims stop at 2023-09-30" in stale["straggles"]


def test_without_as_of_production_shows_that_claims_stop_early(tmp_path):
    built = [(f"{year}-{month:02}", 500) for year in (2023, 2024) for month in range(1, 13)]
    judged = Judged(
        tmp_path,
        "[analysis]\nwarranty = 24",
        as_csv("produced,units", built),
        a=as_csv("product,component,produced,failed,count", monthly(None, [10] * 5)),
    )
    assert "18 months before production ends" in judged.warnings("stale_claims")[0]
