"""Fixtures for tests that go through the whole pipeline."""

import os
import signal
import sys
from types import SimpleNamespace

os.environ.update(
    OPENBLAS_NUM_THREADS="1",
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
)

import pytest
from hypothesis import settings

from tests.databases import postgres
from tests.projects import DATA, analyse, simulated
from warranty.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def server():
    with postgres() as database:
        yield database


@pytest.fixture(scope="session")
def air_conditioner(tmp_path_factory):
    return analyse(DATA / "air-conditioner", tmp_path_factory.mktemp("air-conditioner"))


@pytest.fixture(scope="session")
def farm_machine(tmp_path_factory):
    return analyse(DATA / "farm-machine", tmp_path_factory.mktemp("farm-machine"))


@pytest.fixture(scope="session")
def people_mover(tmp_path_factory):
    return analyse(DATA / "people-mover", tmp_path_factory.mktemp("people-mover"))


@pytest.fixture(scope="session")
def heat_pumps(tmp_path_factory):
    """Simulated. `data/simulate_heat_pumps.py` states its truth."""
    return analyse(DATA / "heat-pumps", tmp_path_factory.mktemp("heat-pumps"))


@pytest.fixture(scope="session")
def fleet(tmp_path_factory):
    """A simulated project with a little of everything."""
    folder = tmp_path_factory.mktemp("fleet") / "project"
    extras = "\n[bi]\ncsv = true\nexcel = true\n"
    plan = {"products": 2, "components": 4, "sales_lag": 2, "reporting_delay": 1, "bad_batches": 1}
    return analyse(simulated(folder, extras, usage_limit=50_000, **plan))


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process, which spares the seconds that its imports take."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["warranty", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return run
