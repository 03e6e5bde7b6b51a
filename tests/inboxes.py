"""A real SMTP server and a real webhook, on loopback, that keep what they are sent."""

import json
import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple

from aiosmtpd.controller import Controller

SECRET = "s3cret-token"


class Received(NamedTuple):
    title: str
    body: str
    raw: object = None


class Inbox:
    def __init__(self):
        self.url, self.is_down, self._received = None, False, []

    def take(self):
        """Return what has come since the last look."""
        taken, self._received = self._received, []
        return taken

    def titles(self):
        return [message.title.partition(": ")[2] for message in self.take()]


def notifying(*inboxes, more=""):
    return f"\n[notify]\nurls = {json.dumps([inbox.url for inbox in inboxes])}\n{more}\n"


@contextmanager
def webhook():
    inbox = Inbox()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            posted = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if not inbox.is_down:
                inbox._received.append(Received(posted["title"], posted["message"], posted))
            self.send_response(503 if inbox.is_down else 200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        inbox.url = f"json://127.0.0.1:{server.server_port}/{SECRET}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield inbox
        finally:
            server.shutdown()


@contextmanager
def mail_server():
    inbox = Inbox()

    class Handler:
        async def handle_DATA(self, _server, _session, envelope):
            if inbox.is_down:
                return "451 Try again later"
            mail = message_from_bytes(envelope.content, policy=policy.default)
            text = mail.get_body(("plain",)).get_content()
            inbox._received.append(Received(str(mail["Subject"]), text, mail))
            return "250 OK"

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = Controller(Handler(), hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    inbox.url = f"mailto://127.0.0.1:{port}?from=warranty@example.com&to={SECRET}@example.com"
    try:
        yield inbox
    finally:
        server.stop()
