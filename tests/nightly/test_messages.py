"""What is sent, to whom, and what never is."""

import logging
import time
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

import warranty
from tests.browsing import reading
from tests.inboxes import SECRET, notifying
from tests.projects import CLAIMS, MONTHLY, PRODUCTION, Results, write_project
from warranty.errors import Busy
from warranty.notices import Notice
from warranty.runner import night, stages
from warranty.runner.delivery import deliver
from warranty.runner.feed import Feed
from warranty.runner.journal import Journal, Message
from warranty.runner.news import News, gather_news
from warranty.runner.status import read_status
from warranty.settings.running import Notify
from warranty.warehouse.connection import connect
from warranty.warehouse.marts import create_marts, record

ALERT = News("alerts", "batch", "Units built in May fail.", span=(5, 5))
WARNING = News("warnings", "column", "A column is missing.")


def project_for(folder, settings, claims=CLAIMS):
    return write_project(folder, MONTHLY + settings, production=PRODUCTION, claims=claims)


def night_with(folder, *news, error=None):
    """Attend a run whose stages are replaced by their outcome."""

    def outcome(run):
        if error:
            raise error
        summary = SimpleNamespace(remarks=[], urgent=[], answers=[])
        return stages.RunResult(1, run.out, run.out / "report.html", run.out, summary, list(news))

    if error is None:
        return night.attend(stages.Request(folder), outcome)._summary.remarks
    with pytest.raises(type(error)):
        night.attend(stages.Request(folder), outcome)
    return None


def test_news_is_told_once_and_a_warning_again_only_if_it_had_cleared(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))
    told = []
    for news in ([ALERT, WARNING], [ALERT, WARNING], [], [ALERT, WARNING]):
        night_with(project, *news)
        told.append(hook.titles())
    assert told == [["1 new warning", "1 new alert"], [], [], ["1 new warning"]]


def test_an_alert_whose_span_grows_or_moves_is_the_same_alert(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))
    nights = [[(5, 5)], [(5, 6)], [(4, 7), (10, 10)], [(7, 7)], [], [(4, 4)], [(4, 10), (12, 13)]]
    for spans in nights:
        night_with(project, *(News("alerts", "batch", str(span), span=span) for span in spans))
    told = [message.body.splitlines()[:-1] for message in hook.take()]
    assert told == [["(5, 5)"], ["(10, 10)"], ["(12, 13)"]]


def test_a_loss_is_told_again_only_if_it_grows(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))
    for size in (5, 5, 3, 900):
        night_with(project, News("warnings", "loss", f"{size} have vanished", size=size))
    assert [message.body.split()[0] for message in hook.take()] == ["5", "900"]


def test_a_failure_is_told_once_for_each_cause_until_a_run_succeeds(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))
    away, bug = OSError("the share is away"), ZeroDivisionError("oops")
    for error in (away, away, bug, None, away, KeyboardInterrupt(), SystemExit(143)):
        night_with(project, error=error)
    causes = [message.body.splitlines()[1] for message in hook.take()]
    assert causes == [str(away), "ZeroDivisionError: oops", str(away), "A signal ended it."]


def test_a_killed_run_is_told_by_the_next(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))
    night_with(project)
    journal = Journal.read(project / "out")
    journal.attempt.outcome = "running"
    journal.save(project / "out")
    night_with(project)
    assert ["it was killed" in message.body for message in hook.take()] == [True]


def test_a_run_that_hangs_is_told_by_those_that_it_shuts_out(tmp_path, hook):
    project = project_for(tmp_path, notifying(hook))

    def hang(_run):
        for hours in (1, 24):
            later = datetime.now(UTC) + timedelta(hours=hours)
            with pytest.raises(Busy):
                night.attend(stages.Request(project, started_at=later))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        night.attend(stages.Request(project), hang)
    assert ["has still not ended" in message.body for message in hook.take()] == [True]


def test_a_server_that_fails_within_a_run_is_told_once(tmp_path, hook):
    request = stages.Request(project_for(tmp_path, notifying(hook)))
    night_with(tmp_path, error=OSError("connection refused"))
    night.report_failure(request, OSError("The Prefect server does not answer."))
    assert hook.titles() == ["the run failed"]


def test_a_warning_is_the_same_in_each_nights_export_and_another_in_another_column():
    def told(file, *messages):
        with connect() as connection:
            create_marts(connection)
            connection.execute(f"create schema raw; create table raw.files as select '{file}' file")
            record(connection, [Notice("warning", "doubt", f"{file}{each}") for each in messages])
            return {each.key: each.size for each in gather_news(connection, Feed(), alerts=[])}

    status, cost = ', column "Status": 3 rows', ', column "Cost": 3 rows'
    first = told("claims-0401.csv", status)
    assert told("claims-0402.csv", status.replace("3", "4")) == first
    assert first.keys() < told("claims-0402.csv", status, cost).keys()
    assert list(told("claims-0402.csv", ": one doubt", ": another").values()) == [2]


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        ('"failure"', ["the run failed"]),
        ('["alerts"]', ["1 new alert"]),
        ('["warnings"]', ["1 new warning"]),
        ('["always"]', ["1 new warning", "1 new alert", "nothing new", *["the run failed"] * 2]),
    ],
)
def test_on_chooses_the_occasions(tmp_path, hook, on, expected):
    project = project_for(tmp_path, notifying(hook, more=f"on = {on}"))
    for error in (None, None, OSError("away"), OSError("away")):
        night_with(project, ALERT, WARNING, error=error)
    assert hook.titles() == expected


def test_a_second_run_sends_what_the_first_could_not_and_only_there(tmp_path, hook, mail):
    project = project_for(tmp_path, notifying(hook, mail))
    mail.is_down = True
    (remark,) = night_with(project, ALERT)
    assert remark.startswith("Address 2 under [notify] got no message")
    mail.is_down = False
    assert night_with(project, ALERT) == night_with(project, ALERT) == []
    assert hook.titles() == mail.titles() == ["1 new alert"]


def test_a_message_waits_for_an_address_that_is_mended(tmp_path, hook, monkeypatch):
    project = project_for(tmp_path, '[notify]\nurls = ["env:WARRANTY_TEST_HOOK"]')
    assert "WARRANTY_TEST_HOOK is not set" in night_with(project, ALERT)[0]
    monkeypatch.setenv("WARRANTY_TEST_HOOK", f"nonsense://{SECRET}")
    assert "no address that Apprise knows" in night_with(project, ALERT)[0]
    monkeypatch.setenv("WARRANTY_TEST_HOOK", hook.url)
    night_with(project, ALERT)
    assert hook.titles() == ["1 new alert"]


def test_a_message_stays_short(tmp_path, hook):
    alerts = (News("alerts", str(n), "word " * 500, span=(1, 1)) for n in range(300))
    night_with(project_for(tmp_path, notifying(hook)), *alerts)
    (message,) = hook.take()
    assert len(message.body) < 4000 and "and 292 more" in message.body


@pytest.mark.parametrize("mistake", ["[forecast]\nperiodz = 3", "[forecast\nperiods = 3"])
def test_a_mistake_in_the_settings_is_told(tmp_path, hook, cli, mistake):
    done = cli("run", project_for(tmp_path, notifying(hook) + mistake), "--direct")
    (message,) = hook.take()
    assert done.code == 2 and done.err.removeprefix("Refused: ").strip() in message.body


def test_experiments_and_questions_send_nothing(tmp_path, hook, cli):
    project = project_for(tmp_path, notifying(hook, more='on = "always"'))
    night_with(project)
    hook.take()
    time.sleep(1)  # The manifest counts whole seconds.
    assert cli("run", project, "--direct", "--as-of", "2024-03-31").code == 0
    assert "with --as-of, has replaced them" in cli("status", project).out
    (project / "claims.csv").write_text("nonsense")
    for arguments in (
        ["run", "--direct", "--as-of", "2024-03-31"],
        ["check"],
        ["backtest"],
        ["what-if", "--halve", "pump"],
        ["allocate", "--target", 0.9, "--at", 3],
    ):
        assert cli(arguments[0], project, *arguments[1:]).code == 2
    assert hook.take() == []


def test_users_text_stays_text(mail, hook):
    hostile = "<b>Łódź</b> @everyone <!channel> \x1b[2J :smile:"
    message = Message(kind="warning", title="p\r\nBcc: thief@example.com", body=hostile)
    assert deliver([message], Notify(urls=[mail.url, hook.url])) == []
    (mailed,), (posted,) = mail.take(), hook.take()
    assert posted.body == "<b>Łódź</b> @\u200beveryone <\u200b!channel> \ufffd[2J :smile:"
    assert mailed.raw["Bcc"] is None and mailed.title.endswith("Bcc: thief@example.com")
    assert (mailed.raw.get_content_type(), mailed.body.strip()) == ("text/plain", posted.body)


def test_the_test_message_says_which_address_fails(tmp_path, mail, hook, cli):
    project = project_for(tmp_path, notifying(mail, hook))
    assert cli("notify", project).code == 0
    assert mail.titles() == hook.titles() == ["a test message"]
    hook.is_down = True
    done = cli("notify", project)
    assert (done.code, "Address 2" in done.err, SECRET in done.err) == (1, True, False)
    assert not (project / "out").exists()
    assert cli("notify", project_for(tmp_path, "")).code == 2


def test_a_broken_feed_from_the_first_warning_to_its_acceptance(tmp_path, hook, cli, caplog):
    caplog.set_level(logging.DEBUG)
    settings = "[quality]\nstale_after = 100000\n" + notifying(hook)
    project = project_for(tmp_path, settings)
    assert cli("status", project).code == 1
    warranty.run(project)
    hook.take()
    assert cli("status", project).code == 0

    project_for(project, settings, claims=CLAIMS.replace("1,pump,2024-01,2024-01,10\n", ""))
    hook.is_down = True
    done = cli("run", project, "--direct")
    warning = "claims.csv: 1 claim that an earlier run read has vanished"
    assert done.code == 0 and done.out.startswith(f"\nCheck the data first\n  Warning: {warning}")
    assert "Address 1 under [notify] got no message" in done.out
    with reading(Results(project / "out")) as page:
        assert page.inner_text("main").startswith(f"Check the data first\n{warning}")
    status = cli("status", project)
    assert status.code == 1 and warning in status.out and "Newest claim: 2024-04-30" in status.out

    stored = [path.read_bytes() for path in (project / "out").rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in content for content in stored)
    settings_kept = Results(project / "out").value("select max(settings) from history.runs")
    assert SECRET not in settings_kept + done.out + done.err + status.out + caplog.text

    hook.is_down = False
    assert warning not in cli("run", project, "--direct", "--accept-loss").out
    assert warning in hook.take()[0].body
    assert cli("status", project).code == 0
    # With no further run, the clock alone makes the results old and the feed stale.
    later = datetime.now(UTC) + timedelta(days=100000)
    too_old, stale = read_status(project, None, later, max_age=26).problems
    assert "The last run that succeeded" in too_old and "No new claims" in stale


def test_the_clock_raises_a_warning_and_changes_no_number(tmp_path):
    project = project_for(tmp_path, "[quality]\nstale_after = 30")
    found = []
    for year in (2024, 2030):
        request = stages.Request(project, started_at=datetime(year, 5, 2, tzinfo=UTC))
        results = Results(night.attend(request).warehouse.parent)
        found.append((len(results.notices("stale_feed")), results.marts() | {"notices": None}))
    (fresh, early), (stale, late) = found
    assert (fresh, stale) == (0, 1) and early == late


def test_status_knows_results_that_have_no_journal(tmp_path, cli):
    out = project_for(tmp_path, "") / "out"
    (out / "bi").mkdir(parents=True)
    (out / "warranty.duckdb").touch()
    (out / "bi/run.json").write_text('{"run_id": 7, "started_at": "2024-05-01T02:00:00Z"}')
    done = cli("status", tmp_path)
    assert done.code == 0 and "run 7, of 2024-05-01 02:00 UTC" in done.out
    assert cli("status", tmp_path, "--max-age", 26).code == 1
    assert cli("status", tmp_path / "mistyped").code == 2
