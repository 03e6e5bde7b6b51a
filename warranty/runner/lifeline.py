"""End a helper process with the one that started it, even if that one was killed outright."""

import os
import signal
import threading
import time

_LOOK_SECONDS, _GRACE_SECONDS = 0.5, 10


def end_with_parent(parent: int) -> None:
    """Watch, in the background, for process `parent` to stop being this one's parent.

    Windows goes on naming a parent that has ended, and may put a launcher in between, so there
    this does nothing.
    """

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_GRACE_SECONDS)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
