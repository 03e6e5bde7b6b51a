"""The Prefect server: the one that the user has configured, or one that lasts for a command.

Prefect's own temporary server fires no schedule, and outlives a command that is killed.
"""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from urllib.request import urlopen

from httpx import HTTPStatusError, TransportError
from prefect.settings import PREFECT_API_URL, PREFECT_UI_URL, temporary_settings

from warranty.runner.faults import PrefectUnavailable, causes, interruption_in

_HOST = "127.0.0.1"
_START_SECONDS, _STOP_SECONDS, _LOOK_SECONDS = 180, 20, 0.1
_LOGIN_REFUSED = (401, 403)
# One run needs its states, logs and artifact recorded, and nothing else of a server.
_IDLE_SERVICES = (
    "CANCELLATION_CLEANUP",
    "CLEANUP_RECONCILER",
    "FOREMAN",
    "LATE_RUNS",
    "PAUSE_EXPIRATIONS",
    "REPOSSESSOR",
    "SCHEDULER",
    "TRIGGERS",
)
_FOR_ONE_RUN = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    **{f"PREFECT_SERVER_SERVICES_{name}_ENABLED": "false" for name in _IDLE_SERVICES},
}


@dataclass(frozen=True)
class Server:
    ui: str
    process: subprocess.Popen[bytes] | None = None  # None for the user's own.

    def wait_until_up(self) -> None:
        if self.process is None:
            return
        deadline = time.monotonic() + _START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), urlopen(f"{self.ui}/api/health", timeout=5):
                return
            time.sleep(_LOOK_SECONDS)
        raise PrefectUnavailable(
            "The Prefect server did not start. Run `prefect server start` to see why, or use"
            " --direct."
        )


@contextmanager
def prefect_server(port: int | None = None) -> Iterator[Server]:
    """Yield the configured server, or one that has just been started for this block.

    With a port, that one has a UI and fires schedules. Without, it is pared down for one run.
    """
    if PREFECT_API_URL.value():
        yield Server(PREFECT_UI_URL.value() or PREFECT_API_URL.value().removesuffix("/api"))
        return
    settings = _FOR_ONE_RUN if port is None else {}
    port = _free(port or 0)
    ui = f"http://{_HOST}:{port}"
    prefect = [sys.executable, "-m", "warranty_pipelines.tethered", str(os.getpid())]
    # In a session of its own, Ctrl-C does not reach it before the last states have been recorded.
    process = subprocess.Popen(
        [*prefect, "server", "start", "--host", _HOST, "--port", str(port)],
        env=os.environ | settings | {"PREFECT_API_URL": f"{ui}/api"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        with temporary_settings({PREFECT_API_URL: f"{ui}/api", PREFECT_UI_URL: ui}):
            try:
                yield Server(ui, process)
            finally:
                _send_last_records()
    finally:
        _stop(process)


@contextmanager
def reaching_prefect() -> Iterator[None]:
    """Turn a server that is down, or refuses the login, into a plain message."""
    try:
        yield
    except Exception as error:
        faults = [
            each for each in causes(error) if isinstance(each, HTTPStatusError | TransportError)
        ]
        if not faults or interruption_in(error):
            raise
        address = re.sub(r"//[^/]*@", "//", PREFECT_API_URL.value())  # Without any password.
        raise PrefectUnavailable(
            f"The Prefect server at {address} {_trouble(faults[0])}, or use --direct."
        ) from None


def _trouble(fault: HTTPStatusError | TransportError) -> str:
    if isinstance(fault, TransportError):
        return "does not answer. Start it"
    if fault.response.status_code in _LOGIN_REFUSED:
        return "refuses the login. Set PREFECT_API_AUTH_STRING or PREFECT_API_KEY"
    return f"answers with error {fault.response.status_code}. Check PREFECT_API_URL and its log"


def _send_last_records() -> None:
    """Prefect sends logs and events in the background, and would otherwise do so on exit."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=_STOP_SECONDS)


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(_STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _free(port: int) -> int:
    """Return the port if it is free, else another."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((_HOST, port))
        except OSError:
            probe.bind((_HOST, 0))
        return int(probe.getsockname()[1])
