"""Analyse frames from Python, through the same stages as a project's files."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from warranty.errors import RefusedInput
from warranty.inputs.frames import write_frame
from warranty.inputs.schema import INPUTS
from warranty.runner.results import Results
from warranty.runner.stages import Request, Run, run_stages
from warranty.settings import Project
from warranty.settings.load import settings_of
from warranty.warehouse.workspace import workspace


def analyse(settings: Mapping[str, Any] | None = None, **frames: Any) -> Results:
    """Analyse pandas or polars frames, each named for its input, such as `claims=`.

    Args:
        settings: What `warranty.toml` would hold, but for `[inputs]`.

    Raises:
        RefusedInput: With the frame, row and column, if an input or a setting cannot be used.
    """
    frames = {name: frame for name, frame in frames.items() if frame is not None}
    if not frames or frames.keys() - set(INPUTS) or "inputs" in (settings or {}):
        raise RefusedInput(f"Give each input as a frame, named one of: {', '.join(INPUTS)}.")
    files = {name: f"{name} frame" for name in frames}
    parsed = settings_of({**(settings or {}), "inputs": files}, "settings")

    scratch = TemporaryDirectory(prefix="warranty-")
    try:
        folder = Path(scratch.name).resolve() / "Results"
        folder.mkdir()
        for name, frame in frames.items():
            write_frame(frame, folder / files[name])
        request = Request(folder)
        with workspace(request.out_folder, request.started_at) as work:
            run_stages(Run(request, Project(folder, parsed), work))
    except BaseException:
        scratch.cleanup()
        raise
    return Results(request.out_folder, keeping=scratch)
