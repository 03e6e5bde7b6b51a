"""Fixtures for tests that go through the whole pipeline."""

import os

os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
)

import pytest
from hypothesis import settings

from tests.projects import DATA, analyse

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def air_conditioner(tmp_path_factory):
    return analyse(DATA / "air-conditioner", tmp_path_factory.mktemp("air-conditioner"))


@pytest.fixture(scope="session")
def farm_machine(tmp_path_factory):
    return analyse(DATA / "farm-machine", tmp_path_factory.mktemp("farm-machine"))
