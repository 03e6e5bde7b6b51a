import signal
import sys
from types import SimpleNamespace

import pytest

from tests.inboxes import mail_server, webhook
from warranty.cli import main


@pytest.fixture
def hook():
    with webhook() as inbox:
        yield inbox


@pytest.fixture
def mail():
    with mail_server() as inbox:
        yield inbox


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run the command in this process, which spares the seconds that its imports take."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["warranty", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return run
