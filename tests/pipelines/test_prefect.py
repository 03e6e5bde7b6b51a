"""The flows on real Prefect servers and a real Dask cluster, all on loopback."""

import base64
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace
from urllib.request import ProxyHandler, Request, build_opener
from zoneinfo import ZoneInfo

import psutil
import pytest

from tests.inboxes import notifying, webhook
from tests.projects import (
    CLAIMS,
    COMMAND,
    DATA,
    MONTHLY,
    PRODUCTION,
    Results,
    analyse,
    command,
    simulated,
    write_project,
)
from warranty.runner.journal import Attempt, Journal

LOGIN = "analyst:password"
ZONE = ZoneInfo("America/Sao_Paulo")


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.2)
    return found


def own_home(folder):
    """Return an environment that knows no Prefect server of the developer's."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_API")}
    return kept | {"PREFECT_HOME": str(folder)}


def have_ended(processes):
    def has_ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, processes))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """One Prefect database for all, as it takes seconds to create."""
    return own_home(tmp_path_factory.mktemp("prefect"))


def test_without_a_server_the_flow_gives_the_direct_results_quietly(
    tmp_path, home, air_conditioner
):
    done = command("run", DATA / "air-conditioner", "--out", tmp_path, env=home)
    assert (done.returncode, done.stderr) == (0, "")
    assert Results(tmp_path).marts() == air_conditioner.marts()


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_ended_leaves_no_server(tmp_path, home, how):
    project = write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    with psutil.Popen([*COMMAND, "run", project], env=home, stderr=subprocess.PIPE) as process:
        # The signal comes within a stage, and the kill as soon as there is a server to leave.
        until(
            (project / "out/.work/warranty.duckdb").exists
            if how == signal.SIGTERM
            else process.children
        )
        family = process.children(recursive=True)
        process.send_signal(how)
        assert family and b"Traceback" not in process.communicate(timeout=60)[1]
    until(lambda: have_ended(family), seconds=30)
    assert not (project / "out/report.html").exists()


@pytest.fixture(scope="module")
def served(tmp_path_factory, home):
    """`warranty serve`, after five missed nights. The other tests use its server too."""
    project = tmp_path_factory.mktemp("served")
    (project / "out").mkdir()
    long_ago = datetime.now(UTC) - timedelta(days=5)
    Journal(attempt=Attempt(started_at=long_ago, outcome="succeeded")).save(project / "out")
    environment = home | dict.fromkeys(
        ("PREFECT_SERVER_API_AUTH_STRING", "PREFECT_API_AUTH_STRING"), LOGIN
    )
    not_soon = f"0 {(datetime.now(ZONE).hour + 12) % 24} * * *"
    schedule = ["--cron", not_soon, "--timezone", ZONE.key, "--port", "0"]
    with webhook() as hook:
        write_project(project, MONTHLY + notifying(hook), production=PRODUCTION, claims=CLAIMS)
        with psutil.Popen(
            [*COMMAND, "serve", project, *schedule],
            env=environment,
            stdout=subprocess.PIPE,
            text=True,
        ) as process:
            address = process.stdout.readline().removeprefix("Prefect UI: ").strip()

            def post(path, body):
                headers = {
                    "Content-Type": "application/json",
                    "Authorization": f"Basic {base64.b64encode(LOGIN.encode()).decode()}",
                }
                request = Request(f"{address}/api/{path}", json.dumps(body).encode(), headers)
                return json.load(build_opener(ProxyHandler({})).open(request))

            try:
                yield SimpleNamespace(
                    project=project,
                    hook=hook,
                    post=post,
                    listed=lambda kind: post(f"{kind}/filter", {}),
                    env=environment | {"PREFECT_API_URL": f"{address}/api"},
                )
            finally:
                family = process.children(recursive=True)
                process.terminate()
    assert process.returncode == 0 and family and have_ended(family)


def served_runs(served):
    """Return the deployment's runs that are due, once they have all ended."""

    def ended():
        now = datetime.now(UTC)
        runs = [
            run
            for run in served.listed("flow_runs")
            if run["deployment_id"] and datetime.fromisoformat(run["expected_start_time"]) < now
        ]
        return all(run["end_time"] or run["state_type"] == "CANCELLED" for run in runs) and runs

    return until(ended)


def test_after_downtime_serve_runs_once_and_leaves_its_summary(served):
    # Three more are overdue, as they are when a machine wakes.
    (deployment,) = served.listed("deployments")
    for days in (1, 2, 3):
        due = {"scheduled_time": (datetime.now(UTC) - timedelta(days)).isoformat()}
        state = {"type": "SCHEDULED", "state_details": due}
        served.post(f"deployments/{deployment['id']}/create_flow_run", {"state": state})
    runs = served_runs(served)
    assert sorted(run["state_name"] for run in runs) == ["Completed", *["Missed"] * 3]
    (run,) = (each for each in runs if each["state_name"] == "Completed")
    (artifact,) = (each for each in served.listed("artifacts") if each["flow_run_id"] == run["id"])
    assert "of units fail within the 12-month warranty" in artifact["data"]
    assert tasks_of(served, run).keys() >= {
        "read",
        "derive",
        "analyse",
        "store",
        "report",
        "export",
    }
    assert Results(served.project / "out").value("select count(*) from history.runs") == 1
    # Under `serve`, a feed that has stopped is told of without being asked.
    assert "No new claims have come since 2024-04-30" in served.hook.take()[0].body


def test_a_schedule_fires_in_its_time_zone(served):
    (deployment,) = served.listed("deployments")
    schedule = deployment["schedules"][0]["schedule"]
    assert schedule["timezone"] == ZONE.key
    soon = datetime.now(ZONE) + timedelta(seconds=15)
    # A sixth field, of seconds, spares the wait for a whole minute.
    schedule["cron"] = f"{soon.minute} {soon.hour} * * * {soon.second}"
    served.post(f"deployments/{deployment['id']}/schedules", [{"schedule": schedule}])
    served.post(f"deployments/{deployment['id']}/schedule", {})
    fired = until(lambda: [run for run in served_runs(served) if run["auto_scheduled"]])
    assert [run["state_type"] for run in fired] == ["COMPLETED"]


def test_a_refused_login_is_one_message_and_is_told(served, tmp_path):
    with webhook() as hook:
        write_project(tmp_path, MONTHLY + notifying(hook), production=PRODUCTION, claims=CLAIMS)
        done = command("run", tmp_path, env=served.env | {"PREFECT_API_AUTH_STRING": "wrong:one"})
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "refuses the login" in done.stderr and "refuses the login" in hook.take()[0].body


def run_of(served, project):
    runs = served.listed("flow_runs")
    (run,) = (each for each in runs if each["parameters"]["project"] == str(project))
    return run


def tasks_of(served, run):
    """Return how often each of the run's tasks was tried."""

    def settled():
        tasks = [task for task in served.listed("task_runs") if task["flow_run_id"] == run["id"]]
        return all(task["state_type"] in ("COMPLETED", "FAILED") for task in tasks) and tasks

    return {task["name"].split("-")[0]: task["run_count"] for task in until(settled)}


def test_refused_input_fails_the_flow_without_a_retry_and_is_told_once(served, tmp_path):
    with webhook() as hook:
        write_project(tmp_path, notifying(hook), production=PRODUCTION, claims="component\npump")
        done = command("run", tmp_path, env=served.env)
    assert done.returncode == 2
    assert done.stderr.startswith("Refused: claims.csv") and "Traceback" not in done.stderr
    run = run_of(served, tmp_path)
    assert (run["state_type"], tasks_of(served, run)) == ("FAILED", {"read": 1})
    assert hook.titles() == ["the run was refused"]


def test_a_passing_fault_is_retried(served, tmp_path):
    script = """
import sys
from warranty.runner import stages
from warranty_pipelines.flows import warranty_flow
real, faults = stages.ingest, [OSError("the share is away")]
def flaky(*arguments):
    if faults:
        raise faults.pop()
    return real(*arguments)
stages.ingest = flaky
warranty_flow(sys.argv[1])
"""
    write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    subprocess.run(
        [sys.executable, "-c", script, tmp_path], env=served.env, check=True, capture_output=True
    )
    run = run_of(served, tmp_path)
    assert (run["state_type"], tasks_of(served, run)["read"]) == ("COMPLETED", 2)


@contextmanager
def two_workers(environment):
    from distributed import Client, LocalCluster

    settings = {key: value for key, value in environment.items() if key.startswith("PREFECT")}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, env=settings, **loopback) as cluster,
        Client(cluster) as client,
    ):
        yield cluster, client


def test_a_cluster_gives_the_local_results_though_a_worker_is_killed(served, tmp_path):
    project = simulated(tmp_path / "p", products=2, components=3, months=12, units=500)
    local = analyse(project, tmp_path / "local").marts()
    backtested = command("backtest", project, "--origins", 1).stdout
    with two_workers(served.env) as (cluster, client):
        with (project / "warranty.toml").open("a") as settings:
            settings.write(f'[compute]\ncluster = "{cluster.scheduler_address}"')
        processes, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            busy = until(lambda: [name for name, tasks in client.processing().items() if tasks])
            os.kill(processes[busy[0]], 9)
            killed.append(busy[0])

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        done = command("run", project, env=served.env)
        killer.join()
        assert (done.returncode, len(killed)) == (0, 1), done.stderr
        assert command("backtest", project, "--origins", 1, env=served.env).stdout == backtested
    assert Results(project / "out").marts() == local


@pytest.mark.parametrize("option", [("--cron", "nightly"), ("--timezone", "Mars/Olympus")])
def test_a_bad_schedule_is_refused_before_anything_starts(tmp_path, option, cli, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    done = cli("serve", DATA / "farm-machine", *option)
    assert done.code == 2
    assert f'{option[0]}: "{option[1]}" is not valid' in done.err
