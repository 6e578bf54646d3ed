"""The embedded broker under floods and crowds."""

import asyncio
import socket
import subprocess
import sys

import pytest

from cryogauge.core.sockets import listen
from cryogauge.ingest import doorway
from cryogauge.ingest.access import HOST_USER
from cryogauge.ingest.allowance import Rate
from cryogauge.ingest.broker import EmbeddedBroker
from cryogauge.ingest.pacing import MOST_CONNECTIONS, Pacing
from cryogauge.ingest.routing import MOST_FILTERS_OF_A_LOGGER, Router
from cryowire import topics
from tests.support.host import eventually

UNDER_A_LOW_LIMIT = """
import resource, socket
from cryogauge.ingest.descriptors import out_of_the_way, room_for_connections
for limits in (1024, 4096), (1024, 1024):
    resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    print(room_for_connections(), out_of_the_way(socket.socket()).fileno() >= 1024)
"""


@pytest.fixture
def start():
    running = []

    def start(pacing=None):
        listener = listen(0, "--mqtt-port")
        running.append(EmbeddedBroker(listener, lambda _: "secret", print, pacing=pacing))
        running[0].start()
        return running[0].address

    yield start
    running[0].stop()


def test_a_flood_is_left_unread_while_another_logger_is_heard(start, stand_in):
    throttled = []
    address = start(Pacing(throttled.append, Rate(burst=30, per_s=2)))
    host = stand_in(address.port, address.username, address.password)
    host.subscribe("#")
    runaway = stand_in(address.port, "runaway", "secret")
    for _ in range(500):
        runaway.publish(b"flood")
    assert eventually(lambda: throttled) == ["runaway"]
    stand_in(address.port, "weir", "secret").publish(b"news")
    eventually(lambda: b"news" in list(host.inbox.queue))
    assert 0 < list(host.inbox.queue).count(b"flood") < 400


def test_signing_in_again_and_again_is_paced_and_the_host_never_is(monkeypatch):
    waits_s = []

    async def note(wait_s):
        waits_s.append(round(wait_s, -2))

    async def sign_in(pacing, name):
        for _ in range(5):
            await pacing.sign_in(name)

    monkeypatch.setattr("cryogauge.ingest.pacing.asyncio.sleep", note)
    for name in ("runaway", HOST_USER):
        asyncio.run(sign_in(Pacing(rate=Rate(burst=20, per_s=0.01)), name))
    assert waits_s == [0, 0, 0, 1000, 2000]


def test_a_loggers_oldest_connections_make_way_for_its_newest(start, stand_in):
    port = start().port
    other = stand_in(port, "other", "secret")
    own = [stand_in(port, "weir", "secret") for _ in range(MOST_CONNECTIONS + 2)]
    wanted = [False] * 2 + [True] * (MOST_CONNECTIONS + 1)
    eventually(lambda: [one.client.is_connected() for one in (*own, other)] == wanted)


def test_a_logger_cannot_pile_up_subscriptions(start, stand_in):
    logger = stand_in(start().port, "weir", "secret")
    granted = [logger.subscribe(topics.down("weir", str(number))) for number in range(30)]
    assert sum(granted) == MOST_FILTERS_OF_A_LOGGER - 1


def test_a_receipt_is_tried_against_no_other_loggers_subscription(start, stand_in, monkeypatch):
    address, tried, matches = start(), set(), Router._matches
    loggers = [stand_in(address.port, name, "secret") for name in ("a", "b", "c")]
    host = stand_in(address.port, address.username, address.password)
    monkeypatch.setattr(Router, "_matches", lambda *given: tried.add(given[2]) or matches(*given))
    host.publish(b"stored", topics.down("b", topics.STORED))
    assert loggers[1].inbox.get(timeout=10) == b"stored"
    assert tried == {topics.down(name, topics.STORED) for name in ("b", HOST_USER)}


def test_with_no_descriptors_to_spare_a_silent_peer_makes_way(start, stand_in, monkeypatch):
    monkeypatch.setattr(doorway, "room_for_connections", lambda: 2)
    port = start().port
    with (
        socket.create_connection(("127.0.0.1", port), timeout=10) as first,
        socket.create_connection(("127.0.0.1", port)),
    ):
        assert stand_in(port, "weir", "secret").admitted
        assert first.recv(1) == b""


def test_the_limit_on_open_files_is_raised_and_the_low_ones_are_kept_free():
    resource = pytest.importorskip("resource")
    if 0 <= resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 4096:
        pytest.skip("allow 4,096 open files to run this test")
    said = subprocess.check_output([sys.executable, "-c", UNDER_A_LOW_LIMIT], text=True)
    assert said.split() == ["3072", "True", "768", "False"]
