"""Send messages through Apprise. No address is ever printed, logged or stored."""

import hashlib
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from warranty.errors import RefusedInput
from warranty.runner.journal import Message
from warranty.settings.running import Notify
from warranty.settings.secret import Secret, reveal
from warranty.words import printable

# What chat services take for a call to a person or to everyone, even in plain text.
_MENTION = re.compile(r"@(?=everyone|here|channel|all\b|room)|<(?=[!@#])")
_ADDRESS_LOGGERS = ("apprise", "urllib3")


def deliver(
    messages: list[Message], notify: Notify, on_sent: Callable[[], None] = lambda: None
) -> list[str]:
    """Send each message to each address that lacks it, and leave in the list those still owed.

    Returns:
        A sentence for each address that could not be reached.
    """
    problems = []
    for number, address in enumerate(notify.urls, start=1):
        for message in messages:
            if _digest(address) in message.delivered_to:
                continue
            if cause := _send(message, address):
                problems.append(f"Address {number} under [notify] got no message: {cause}.")
                break  # The later ones wait, so that they arrive in order.
            message.delivered_to.append(_digest(address))
            on_sent()
    if notify.urls:
        everyone = {_digest(address) for address in notify.urls}
        messages[:] = [each for each in messages if not everyone <= set(each.delivered_to)]
    return problems


def trial_message(folder: Path) -> Message:
    body = f"Messages about this project will reach you here.\nProject: {folder}"
    return Message(kind="info", title=f"{folder.name}: a test message", body=body)


def _send(message: Message, address: Secret) -> str | None:
    """Return why the message did not go, if it did not."""
    try:
        url = reveal(address, "notify.urls")
    except RefusedInput as error:
        return str(error).rpartition(": ")[2]
    with _without_logs():
        import apprise

        try:
            sender = apprise.Apprise(asset=apprise.AppriseAsset(interpret_emojis=False))
            if not sender.add(url):
                return "it is no address that Apprise knows"
            is_sent = sender.notify(
                title=" ".join(_as_text(message.title).split()),
                body=_as_text(message.body),
                notify_type=message.kind,
                body_format=apprise.NotifyFormat.TEXT,
            )
        except Exception as error:  # Any of a hundred plugins'; its words may quote the address.
            return f"Apprise raised {type(error).__name__}"
    return None if is_sent else "its server did not answer, or refused the login or the message"


def _as_text(text: str) -> str:
    return _MENTION.sub("\\g<0>\N{ZERO WIDTH SPACE}", printable(text))


def _digest(address: Secret) -> str:
    return hashlib.sha256(address.get_secret_value().encode()).hexdigest()[:8]


@contextmanager
def _without_logs() -> Iterator[None]:
    loggers = [logging.getLogger(name) for name in _ADDRESS_LOGGERS]
    before = [logger.propagate for logger in loggers]
    for logger in loggers:
        logger.propagate = False
    try:
        yield
    finally:
        for logger, propagates in zip(loggers, before, strict=True):
            logger.propagate = propagates
