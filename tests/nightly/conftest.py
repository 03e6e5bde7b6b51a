import pytest

from tests.inboxes import mail_server, webhook


@pytest.fixture
def hook():
    with webhook() as inbox:
        yield inbox


@pytest.fixture
def mail():
    with mail_server() as inbox:
        yield inbox
