"""Absurd settings and awkward folders get a message, not a traceback."""

import pytest

from tests.projects import CLAIMS, MONTHLY, PRODUCTION, write_project
from warranty.runner import stages


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ("[compute]\nmemory_gb = 1e30", "compute.memory_gb"),
        ("[sales_lag]\nmean = 1e12", "sales_lag"),
        ("[reporting_delay]\nmean = 2\nsd = 1e9", "reporting_delay"),
        ("[sales_lag]\nmean = 1e-300", "sales_lag"),
        ("[products.default.sales_lag]\nmean = 90000", "sales_lag"),
    ],
)
def test_an_absurd_setting_is_refused_by_name(tmp_path, cli, settings, key):
    write_project(tmp_path, MONTHLY + settings, production=PRODUCTION, claims=CLAIMS)
    done = cli("run", tmp_path, "--direct")
    assert done.code == 2 and done.err.startswith("Refused: warranty.toml: ") and key in done.err


def test_ctrl_c_in_a_run_ends_it_quietly_and_is_recorded(tmp_path, cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(stages, "ingest", interrupt)
    write_project(tmp_path, MONTHLY, production=PRODUCTION, claims=CLAIMS)
    assert cli("run", tmp_path, "--direct").code == 130
    assert "Someone pressed Ctrl-C" in cli("status", tmp_path).out


def test_a_question_mark_in_the_folders_name_needs_another_out(tmp_path, cli):
    project = write_project(tmp_path / "why?", MONTHLY, production=PRODUCTION, claims=CLAIMS)
    done = cli("run", project, "--direct")
    assert done.code == 2 and '"?" in its path' in done.err
    assert cli("run", project, "--direct", "--out", tmp_path / "out").code == 0


def test_a_mistyped_project_makes_no_folder(tmp_path, cli):
    assert cli("run", tmp_path / "mistyped", "--direct").code == 2
    assert list(tmp_path.iterdir()) == []
