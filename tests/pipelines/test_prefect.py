"""The flows on real Prefect servers and a real Dask cluster, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from types import SimpleNamespace
from urllib.request import ProxyHandler, Request, build_opener

import pytest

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


def until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return found


def own_home(folder):
    """Return an environment that knows no Prefect server of the developer's."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_API")}
    return kept | {"PREFECT_HOME": str(folder)}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """`warranty serve` on a server of its own, which the other tests use too."""
    project = write_project(
        tmp_path_factory.mktemp("served"), MONTHLY, production=PRODUCTION, claims=CLAIMS
    )
    environment = own_home(project / "prefect")
    arguments = [
        *COMMAND,
        "serve",
        project,
        "--cron",
        "* * * * *",
        "--timezone",
        "America/Sao_Paulo",
        "--port",
        "0",
    ]
    with subprocess.Popen(arguments, env=environment, stdout=subprocess.PIPE, text=True) as process:
        address = process.stdout.readline().removeprefix("Prefect UI: ").strip()

        def listed(kind):
            request = Request(
                f"{address}/api/{kind}/filter", b"{}", {"Content-Type": "application/json"}
            )
            return json.load(build_opener(ProxyHandler({})).open(request))

        try:
            yield SimpleNamespace(
                project=project,
                listed=listed,
                env=environment | {"PREFECT_API_URL": f"{address}/api"},
            )
        finally:
            process.terminate()
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", int(address.rsplit(":", 1)[1]))) != 0, (
            "the server was left running"
        )


def test_without_a_server_the_flow_gives_the_direct_results_quietly(tmp_path, air_conditioner):
    done = command(
        "run",
        DATA / "air-conditioner",
        "--out",
        tmp_path / "out",
        env=own_home(tmp_path / "prefect"),
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert Results(tmp_path / "out").marts() == air_conditioner.marts()


def tasks_of(served, project):
    (run,) = (
        each for each in served.listed("flow_runs") if each["parameters"]["project"] == str(project)
    )

    def settled():
        tasks = [task for task in served.listed("task_runs") if task["flow_run_id"] == run["id"]]
        return all(task["state_type"] in ("COMPLETED", "FAILED") for task in tasks) and tasks

    return run["state_type"], {
        task["name"].split("-")[0]: task["run_count"] for task in until(settled)
    }


def test_refused_input_fails_the_flow_without_a_retry(served, tmp_path):
    done = command(
        "run",
        write_project(tmp_path, production=PRODUCTION, claims="component\npump"),
        env=served.env,
    )
    assert done.returncode == 2
    assert done.stderr.startswith("Refused: claims.csv") and "Traceback" not in done.stderr
    assert tasks_of(served, tmp_path) == ("FAILED", {"read": 1})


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
    state, tasks = tasks_of(served, tmp_path)
    assert (state, tasks["read"]) == ("COMPLETED", 2)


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
    project = simulated(tmp_path / "p", products=4, components=50, months=18, units=2000)
    local = analyse(project, tmp_path / "local").marts()
    backtested = command("backtest", project, "--origins", 1).stdout
    with two_workers(served.env) as (cluster, client):
        with (project / "warranty.toml").open("a") as settings:
            settings.write(f'[compute]\ncluster = "{cluster.scheduler_address}"')
        processes, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            busy = until(lambda: [worker for worker, tasks in client.processing().items() if tasks])
            os.kill(processes[busy[0]], 9)
            killed.append(busy[0])

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        done = command("run", project, env=served.env)
        killer.join()
        assert (done.returncode, len(killed)) == (0, 1), done.stderr
        assert command("backtest", project, "--origins", 1, env=served.env).stdout == backtested
    assert Results(project / "out").marts() == local


def test_a_scheduled_run_completes_and_leaves_its_summary(served):
    run = until(
        lambda: next(
            (
                r
                for r in served.listed("flow_runs")
                if r["deployment_id"] and r["state_type"] == "COMPLETED"
            ),
            None,
        )
    )
    assert run["auto_scheduled"]
    (deployment,) = served.listed("deployments")
    assert deployment["schedules"][0]["schedule"]["timezone"] == "America/Sao_Paulo"
    (artifact,) = (each for each in served.listed("artifacts") if each["flow_run_id"] == run["id"])
    assert "of units fail within the 12-month warranty" in artifact["data"]
    stages = {
        task["name"].split("-")[0]
        for task in served.listed("task_runs")
        if task["flow_run_id"] == run["id"]
    }
    assert stages >= {"read", "derive", "analyse", "store", "report", "export"}
    assert Results(served.project / "out").value("select count(*) from marts.claim_audit") == 4


@pytest.mark.parametrize("option", [("--cron", "nightly"), ("--timezone", "Mars/Olympus")])
def test_a_bad_schedule_is_refused_before_anything_starts(tmp_path, option):
    done = command("serve", DATA / "farm-machine", *option, env=own_home(tmp_path))
    assert done.returncode == 2
    assert f'{option[0]}: "{option[1]}" is not valid' in done.stderr
