"""A paho client that stands in for a logger, and a real Mosquitto that lets anyone in."""

import queue
import secrets
import socket
import subprocess
import time

import pytest
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from cryowire import topics
from cryowire.messages import Batch, Receipt
from cryowire.record import Record
from tests.support.host import JOURNAL, eventually
from tests.support.mosquitto import mosquitto_program

LAYOUT = (("stage_m", 3),)


def records(first_seq, end_seq, value=1000):
    start_s = int(time.time()) // 60 * 60 - 600
    return [Record(seq, start_s + seq, (value,)) for seq in range(first_seq, end_seq)]


class StandIn:
    def __init__(self, port, name, password=None, will=None, authority=None, client_id=None):
        self.name = name
        self.inbox, self._replies = queue.Queue(), queue.Queue()
        self.client = client = Client(
            CallbackAPIVersion.VERSION2,
            client_id or secrets.token_hex(6),
            reconnect_on_failure=False,
        )
        client.username_pw_set(name, password)
        if authority:
            client.tls_set(str(authority))
        if will:
            client.will_set(will, b"gone")
        client.on_connect = lambda _, __, ___, reason, ____: self._replies.put(reason)
        client.on_subscribe = lambda _, __, ___, reasons, ____: self._replies.put(reasons[0])
        client.on_message = lambda _, __, message: self.inbox.put(message.payload)
        client.connect("127.0.0.1", port)
        client.loop_start()
        self.admitted = not self._replies.get(timeout=10).is_failure
        if self.admitted:
            self.subscribe(topics.down(name, topics.STORED))

    def subscribe(self, topic):
        self.client.subscribe(topic)
        return not self._replies.get(timeout=10).is_failure

    def publish(self, payload, topic=None, **options):
        return self.client.publish(
            topic or topics.up(self.name, topics.RECORDS), payload, **options
        )

    def send(self, some, token=0, timeout_s=10, **options):
        """The next receipt, or None."""
        self.publish(Batch(JOURNAL, LAYOUT, some, token).encode(), **options)
        try:
            return Receipt.decode(self.inbox.get(timeout=timeout_s))
        except queue.Empty:
            return None

    def deliver(self, some):
        """Send until there is a receipt, as a logger does."""
        return eventually(lambda: self.send(some, timeout_s=0.3))

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()


@pytest.fixture
def stand_in():
    made = []

    def connect(*arguments, **options):
        made.append(StandIn(*arguments, **options))
        return made[-1]

    yield connect
    for one in made:
        one.close()


class Mosquitto:
    def __init__(self, program, folder):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        settings = folder / "mosquitto.conf"
        settings.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous true\n")
        self._command = [program, "-c", settings]
        self.start()

    def start(self):
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        eventually(self._listens)

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _listens(self):
        with socket.socket() as visitor:
            return visitor.connect_ex(("127.0.0.1", self.port)) == 0


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(mosquitto_program(), tmp_path)
    yield broker
    broker.stop()
