"""Other processes change nothing but the time."""

import os
import time

import pytest

from tests.projects import analyse, simulated
from warranty.runner import stages
from warranty.runner.workers import Workers


def with_process(number):
    time.sleep(0.05)
    return number, os.getpid()


def test_work_is_shared_and_comes_back_in_order():
    told = []
    with Workers(2) as workers:
        workers.start(5)
        numbers, processes = zip(*workers.map(with_process, range(9), told.append), strict=True)
    assert numbers == tuple(range(9))
    assert len(set(processes)) == 2
    assert max(told) == 9


def test_a_fault_in_another_process_is_raised_here():
    here = os.getpid()
    with Workers(2) as workers, pytest.raises(ZeroDivisionError):
        workers.start(2)
        list(workers.map(lambda _: time.sleep(0.05) or 1 / (os.getpid() == here), range(9), int))


def test_a_run_with_a_process_started_early_equals_one_without(tmp_path, monkeypatch):
    plan = {"products": 2, "components": 50, "months": 12, "units": 300}
    alone = analyse(simulated(tmp_path / "a", "[compute]\nworkers = 1", **plan))
    monkeypatch.setattr(stages, "_LARGE_BYTES", 0)
    shared = analyse(simulated(tmp_path / "b", "[compute]\nworkers = 2", **plan))
    assert shared.marts() == alone.marts()
