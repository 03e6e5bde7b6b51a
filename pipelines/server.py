"""A Prefect server for schedules, which never fire on its temporary one."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.request import urlopen

from httpx import ConnectError
from prefect.settings import PREFECT_API_URL, PREFECT_UI_URL, temporary_settings

_HOST = "127.0.0.1"
_START_SECONDS, _STOP_SECONDS = 180, 20


@contextmanager
def prefect_server(port: int) -> Iterator[str]:
    """Yield the UI address of the configured server, or of one that runs for this block."""
    if PREFECT_API_URL.value():
        yield PREFECT_UI_URL.value() or PREFECT_API_URL.value().removesuffix("/api")
        return
    port = _free(port)
    ui = f"http://{_HOST}:{port}"
    command = [
        sys.executable,
        "-m",
        "prefect",
        "server",
        "start",
        "--host",
        _HOST,
        "--port",
        str(port),
    ]
    # In a session of its own, Ctrl-C does not reach it before the schedule has been paused.
    process = subprocess.Popen(
        command,
        env=os.environ | {"PREFECT_API_URL": f"{ui}/api"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        _wait_until_up(process, f"{ui}/api/health")
        with temporary_settings({PREFECT_API_URL: f"{ui}/api", PREFECT_UI_URL: ui}):
            yield ui
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_STOP_SECONDS)
        if hasattr(os, "killpg"):
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def reaching_prefect() -> Iterator[None]:
    """Turn a configured server that is down into a plain message."""
    try:
        yield
    except (RuntimeError, ConnectError) as error:
        if not isinstance(error, ConnectError) and "Failed to reach API" not in str(error):
            raise
        raise OSError(
            f"The Prefect server at {PREFECT_API_URL.value()} does not answer. Start it, or"
            " use --direct."
        ) from None


def _free(port: int) -> int:
    """Return the port if it is free, else another."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_HOST, port))
        except OSError:
            probe.bind((_HOST, 0))
        return int(probe.getsockname()[1])


def _wait_until_up(process: subprocess.Popen[bytes], health: str) -> None:
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), urlopen(health, timeout=5):
            return
        time.sleep(0.5)
    raise OSError("The Prefect server did not start. Run `prefect server start` to see why.")
