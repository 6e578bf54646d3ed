"""A real SMTP server and a real webhook on loopback, and delivery done by hand."""

import json
import socket
import threading
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from aiosmtpd.controller import Controller

from cryogauge.alerts.delivery.courier import Courier
from cryogauge.alerts.delivery.desk import Desk
from cryogauge.alerts.delivery.dispatch import Dispatch
from cryogauge.alerts.delivery.settings_file import FILE_NAME, read_settings
from cryogauge.core.times import EARLIEST_S
from cryogauge.service import stations
from cryogauge.service.stations import Station
from tests.support.host import JUMPY, at

CONSOLE = "https://ice.example.org/"
HIGH = '[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 5\n'
WEIR = JUMPY + HIGH


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def contact(name, url="json://127.0.0.1:1/never-used", more=""):
    """A contact with one route of the same name."""
    return (
        f'[[routes]]\nname = "{name}"\nurl = "{url}"\n'
        f'[[contacts]]\nname = "{name.title()}"\nroutes = "{name}"\n{more}\n'
    )


def set_up(home, text, top=f'format = 1\nconsole_url = "{CONSOLE}"\n'):
    draft = home / "draft"
    draft.touch(0o600)
    draft.write_text(top + text)
    draft.replace(home / FILE_NAME)


class Webhook(ThreadingHTTPServer):
    """It answers with `status`, and not at all while `open` is cleared."""

    def __init__(self):
        self.posts, self.gets, self.status, self.open = [], [], 200, threading.Event()
        self.asked = 0
        self.open.set()
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"json://127.0.0.1:{self.server_port}/"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    @property
    def bodies(self):
        return [post["message"] for post in self.posts]

    def handle_error(self, *_):
        """A host that is killed hangs up."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self._answer(self.server.posts, json.loads(body))

    def do_GET(self):
        self._answer(self.server.gets, self.path)

    def _answer(self, taken, what):
        self.server.asked += 1
        self.server.open.wait()
        if (status := self.server.status) == 200:
            taken.append(what)
        self.send_response(status)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def make_webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    made = []
    yield lambda: made.append(Webhook()) or made[-1]
    for one in made:
        one.open.set()
        one.shutdown()
        one.server_close()


@pytest.fixture
def webhook(make_webhook):
    return make_webhook()


class Mailbox:
    def __init__(self, port):
        self.mails, self.recipients = [], []
        self.url = f"mailto://127.0.0.1:{port}?from=host@example.org&to=duty@example.org"

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        self.recipients += envelope.rcpt_tos
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def mailbox():
    box = Mailbox(port := free_port())
    server = Controller(box, "127.0.0.1", port, server_hostname="localhost", ready_timeout=30)
    server.start()
    yield box
    server.stop()


class Office:
    """Dispatch and couriers with no threads, on a clock that people's actions follow too."""

    def __init__(self, archive):
        self.archive, self.now_s, self.listening_s = archive, at(0), EARLIEST_S

    def set_up(self, text):
        set_up(self.archive.home, text)

    def dispatch(self, hours=None):
        self.now_s = self.now_s if hours is None else at(hours)
        settings = read_settings(self.archive.home)
        while self._round(settings).take_news():
            pass
        self._round(settings).follow_up()
        while self._round(settings).take_news():
            pass

    def deliver(self, hours=None):
        """What leaves now, by route."""
        self.dispatch(hours)
        sent = {route: [] for route in self.archive.outbox.counts()}
        for route, bodies in sent.items():
            courier = Courier(self.archive, route, _into(bodies), lambda: self.now_s)
            while courier.carry_one():
                pass
        return sent

    def heads(self, hours=None):
        """The same, with each message cut at its colon."""
        sent = self.deliver(hours).items()
        return {route: [body.partition(":")[0] for body in bodies] for route, bodies in sent}

    def _round(self, settings):
        watch_of = lambda row: Station(row).outline.watch  # noqa: E731
        desk = Desk(self.archive, settings, watch_of, None, self.now_s, lambda _: self.listening_s)
        return Dispatch(desk)


def _into(bodies):
    return lambda notice, _: bodies.append(notice.body)


@pytest.fixture
def office(archive, monkeypatch):
    made = Office(archive)
    made.set_up(contact("duty"))
    monkeypatch.setattr(stations, "wall_clock_s", lambda: made.now_s)
    return made
