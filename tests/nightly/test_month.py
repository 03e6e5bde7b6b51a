"""A simulated month of nights, in which exactly the right messages arrive."""

from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import numpy as np

from tests.inboxes import notifying
from tests.projects import as_csv
from warranty import RefusedInput
from warranty.runner import stages
from warranty.runner.night import attend
from warranty.runner.status import read_status

HEADER = "claim_id,component,produced,failed,reported,cost"
BUILDS = [date(2024, month, 1) for month in range(1, 13)]
EVE = date(2025, 3, 31)
SETTINGS = """
[analysis]
warranty = 12
[reporting_delay]
mean = 0.15
[inputs]
production = "production.csv"
claims = "claims-*.csv"
[quality]
max_shrink = 0.2
stale_after = 5
"""


def ordinary_claims():
    """Each month's 5,000 units lose a pump every eighth day. A claim comes up to 9 days late."""
    random = np.random.default_rng(1)
    for built in BUILDS:
        for age in range(15 + built.month % 8, 360, 8):
            failed = built + timedelta(age)
            yield built, failed, failed + timedelta(int(random.integers(10)))


def bad_batch():
    """A dealer sends 300 claims at once, all of units built in August, spread over their lives."""
    built = date(2024, 8, 1)
    return [(built, built + timedelta(16 + n * 230 // 300), date(2025, 4, 14)) for n in range(300)]


CLAIMS = [
    (number, "pump", f"{built:%Y-%m}", failed, reported, 100)
    for number, (built, failed, reported) in enumerate([*ordinary_claims(), *bad_batch()])
]


def export(folder, day):
    """Write the files as the claims system does on the night after this day of April."""
    has_stalled = 17 <= day <= 23
    until = EVE + timedelta(16 if has_stalled else day)
    known = [claim for claim in CLAIMS if claim[4] <= until]
    files = {
        "north": [claim for claim in known if claim[0] % 12 == 0],
        "main": [claim for claim in known if claim[0] % 12],
    }
    if day in (5, 6):
        files["north"] = []
    if day in (9, 10):
        files["main"] = files["main"][: 100 + day]
    for name, rows in files.items():
        (folder / f"claims-{name}.csv").write_text(as_csv(HEADER, rows))


def test_a_month_of_nights(tmp_path, mail, hook, monkeypatch):
    # These are a third of a small run's time, and no message depends on them.
    for name in ("render_report", "export_marts"):
        monkeypatch.setattr(stages, name, lambda *_: None)
    folder = tmp_path / "pumps"
    folder.mkdir()
    (folder / "warranty.toml").write_text(SETTINGS + notifying(mail, hook))
    production = [(f"{built:%Y-%m}", 5000) for built in BUILDS]
    (folder / "production.csv").write_text(as_csv("produced,units", production))
    mailed, posted, unwell = {}, {}, []
    for day in range(1, 31):
        export(folder, day)
        hook.is_down = day == 14
        started_at = datetime(2025, 4, day, 23, tzinfo=UTC)
        with suppress(RefusedInput):
            attend(stages.Request(folder, started_at=started_at))
        for inbox, received in ((mail, mailed), (hook, posted)):
            if messages := inbox.take():
                received[day] = messages
        if read_status(folder, None, started_at, max_age=26).problems:
            unwell.append(day)

    def titles(received):
        return {day: [message.title for message in some] for day, some in received.items()}

    assert titles(mailed) == {
        5: ["pumps: 1 new warning"],
        9: ["pumps: the run was refused"],
        14: ["pumps: 1 new alert"],
        21: ["pumps: 1 new warning"],
    }
    # The webhook was down on the 14th, and hears on the 15th what the mailbox is not told again.
    assert titles(posted) == {
        15 if day == 14 else day: each for day, each in titles(mailed).items()
    }
    assert unwell == [5, 6, 9, 10, 14, 21, 22, 23]
    north = sum(claim[0] % 12 == 0 and claim[4] <= date(2025, 4, 4) for claim in CLAIMS)
    assert posted[5][0].body.startswith(f"claims-north.csv: {north} claims that earlier runs read")
    assert all(words in posted[9][0].body for words in ("claims-main.csv", "max_shrink", "run 8"))
    assert "pump" in posted[15][0].body and "August 2024" in posted[15][0].body
    assert "No new claims have come since 2025-04-16" in posted[21][0].body
