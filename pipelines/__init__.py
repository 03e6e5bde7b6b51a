"""Prefect flows over the stages, and their schedule. Installed as `warranty_pipelines`.

Prefect reads its settings on import, so they are set here, before any module can import it.
"""

import os

_DEFAULTS = {
    # Nothing leaves the machine.
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    # A cold start on a busy machine outlasts Prefect's own limit.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}
for _name, _value in _DEFAULTS.items():
    os.environ.setdefault(_name, _value)

# A proxy would capture the calls to a server on this machine.
_no_proxy = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
if _no_proxy != "*":
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = ",".join(
        filter(None, [_no_proxy, "127.0.0.1,localhost"])
    )
