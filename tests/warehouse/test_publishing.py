"""A run's files are replaced all together, or not at all."""

import errno
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from warranty.warehouse import publishing
from warranty.warehouse.publishing import finish_publishing, move_into_place

NAMES = ["bi/gone.csv", "warranty.duckdb", "bi/added.csv", "bi/alerts.parquet", "bi/run.json"]
OLD = {name: "old" for name in NAMES if name != "bi/added.csv"}
NEW = {name: "new" for name in NAMES if name != "bi/gone.csv"}
REAL_REPLACE = Path.replace


@pytest.fixture
def folders(tmp_path, monkeypatch):
    monkeypatch.setattr(publishing, "RETRY_DELAYS", (0, 0))
    for folder, files in (("work", NEW), ("out", OLD)):
        (tmp_path / folder / "bi").mkdir(parents=True)
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text)
    return tmp_path / "work", tmp_path / "out"


def contents(out):
    paths = [*out.iterdir(), *(out / "bi").iterdir()]
    return {path.relative_to(out).as_posix(): path.read_text() for path in paths if path.is_file()}


def hold_open(monkeypatch, name, tries, error=None):
    """Have a file refuse replacement so many times, as one that Excel has open on Windows."""
    refusals = [error or PermissionError(errno.EACCES, "Access is denied")] * tries

    def replace(source, target):
        if target.name == name and refusals:
            raise refusals.pop()
        return REAL_REPLACE(source, target)

    monkeypatch.setattr(Path, "replace", replace)


@pytest.fixture(params=["hard links", "no hard links"])
def any_disk(request, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "no hard links":
        monkeypatch.setattr(Path, "hardlink_to", refuse)


@pytest.mark.parametrize("name", ["warranty.duckdb", "alerts.parquet", "run.json"])
def test_one_file_that_stays_open_leaves_all_as_they_were(folders, monkeypatch, any_disk, name):
    hold_open(monkeypatch, name, tries=3)
    with pytest.raises(OSError, match=f"{name} cannot be replaced .Access is denied."):
        move_into_place(*folders, NAMES)
    assert contents(folders[1]) == OLD


def test_a_file_that_is_closed_in_time_is_waited_for(folders, monkeypatch, any_disk):
    hold_open(monkeypatch, "alerts.parquet", tries=2)
    move_into_place(*folders, NAMES)
    assert contents(folders[1]) == NEW


def test_ctrl_c_among_the_replacements_undoes_them(folders, monkeypatch):
    hold_open(monkeypatch, "run.json", tries=1, error=KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        move_into_place(*folders, NAMES)
    assert contents(folders[1]) == OLD


@pytest.mark.parametrize(("name", "expected"), [("warranty.duckdb", OLD), ("alerts.parquet", NEW)])
def test_after_a_kill_the_other_files_follow_the_warehouse(folders, monkeypatch, name, expected):
    work, out = folders
    at_the_kill = out.with_name("killed")

    def replace(source, target):
        if target.name == name:
            shutil.copytree(out, at_the_kill)
        return REAL_REPLACE(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        move_into_place(work, out, NAMES)
    assert contents(at_the_kill) not in (OLD, NEW)
    finish_publishing(at_the_kill)
    assert contents(at_the_kill) == expected


def test_modes_survive(folders):
    work, out = folders
    modes = {"warranty.duckdb": 0o600, "bi/alerts.parquet": 0o444, "bi/run.json": 0o664}
    for name, mode in modes.items():
        (out / name).chmod(mode)
    move_into_place(work, out, NAMES)
    assert {name: (out / name).stat().st_mode & 0o777 for name in modes} == modes


@pytest.mark.skipif(not os.access("/dev/shm", os.W_OK), reason="needs a second file system")
def test_bi_may_lie_on_another_disk(folders):
    work, out = folders
    with TemporaryDirectory(dir="/dev/shm") as elsewhere:
        (out / "bi").symlink_to(shutil.move(out / "bi", elsewhere))
        assert (out / "bi").stat().st_dev != work.stat().st_dev
        move_into_place(work, out, NAMES)
        assert (out / "bi").is_symlink() and contents(out) == NEW
