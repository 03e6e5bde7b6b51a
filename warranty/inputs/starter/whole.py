"""Propose the settings for doubts that show only once all the files are read together."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from warranty.errors import RefusedInput
from warranty.inputs.ingest import ingest
from warranty.inputs.stage import stage
from warranty.inputs.starter.template import Setting, as_document
from warranty.settings import Project, Settings
from warranty.warehouse.connection import connect

# The warnings that a setting settles, and whether their first answer is sure enough to be set.
_IS_SURE = {"cumulative": True, "dates_as_periods": False}
_FIRST_ANSWER = re.compile(r'Under \[([\w.]+)\], set ([\w.]+ = (?:true|"\w+"))')


def settings_for_all(folder: Path, proposed: list[Setting]) -> list[Setting]:
    """Return them for the project as proposed; none if it cannot be read yet."""
    active = [setting for setting in proposed if setting.is_active]
    project = Project(folder.resolve(), Settings.model_validate(as_document(active)))
    with TemporaryDirectory() as scratch, connect(Path(scratch) / "trial.duckdb") as connection:
        try:
            ingest(connection, project, Path(scratch))
        except RefusedInput:
            return []
        notices, _ = stage(connection, project.settings)
    settings = []
    for notice in notices:
        if notice.topic in _IS_SURE and (answer := _FIRST_ANSWER.search(notice.message)):
            reason = notice.message[: answer.start()].strip()
            line = f"{answer[1]}.{answer[2]}"
            settings.append(Setting.of_line(line, reason, is_active=_IS_SURE[notice.topic]))
    return settings
