"""Other processes change nothing but the time."""

import os

import pytest

from tests.projects import analyse, simulated
from warranty.derive import derived
from warranty.runner import batches
from warranty.runner.questions import staged
from warranty.settings import load_project

PLAN = {"products": 3, "components": 3, "months": 12, "units": 300}


@pytest.fixture(autouse=True)
def share_even_small_work(monkeypatch):
    monkeypatch.setattr(batches, "_COMPONENTS_IN_A_BATCH", 1)
    monkeypatch.setattr(batches, "_WORTH_PROCESSES", 0)


def test_a_run_in_two_processes_equals_one_in_a_single_process(tmp_path):
    alone = analyse(simulated(tmp_path / "a", "[compute]\nworkers = 1", **PLAN))
    shared = analyse(simulated(tmp_path / "b", "[compute]\nworkers = 2", **PLAN))
    assert shared.marts() == alone.marts()


def test_a_fault_in_another_process_is_raised_here(tmp_path):
    def fail(_study):
        raise RuntimeError(os.getpid())

    project = load_project(simulated(tmp_path, **PLAN))
    with staged(project) as connection:
        products = derived(connection, project.settings)
    with pytest.raises(RuntimeError) as fault:
        batches.analyse_here(products, 2, [fail])
    assert isinstance(fault.value.args[0], int) and fault.value.args[0] != os.getpid()
