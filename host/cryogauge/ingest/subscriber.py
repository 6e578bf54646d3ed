"""The host's MQTT client: puts each logger's messages in the inbox, and publishes the answers."""

import logging
import threading
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from cryogauge.ingest.address import BrokerAddress
from cryogauge.ingest.clerk import Clerk
from cryowire import topics

# Until the broker finds that a worker has hung, it goes on giving it its turns.
_SHARING_KEEPALIVE_S = 10
_KEEPALIVE_S = 60
_REFUSED = "does not let the host in. Check that it runs on the home's mosquitto.conf"

_log = logging.getLogger(__name__)


class Subscriber:
    """Everything goes at QoS 0: a logger sends again until it has a receipt, whoever lost what.

    Of all the subscribers that are `sharing`, the broker gives each message to one.
    """

    def __init__(self, broker: BrokerAddress, clerk: Clerk, sharing: bool = False) -> None:
        self._broker = broker
        self._clerk = clerk
        self._sharing = sharing
        self._tried = threading.Event()
        self._stopping = False
        self._absence: str | None = "the host is connecting to it"
        self.client = client = broker.client()
        client.reconnect_delay_set(1, 4)
        client.on_connect = self._on_connect
        client.on_connect_fail = lambda *_: self._note_absence("cannot be reached")
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = self._on_disconnect
        client.on_message = self._on_message
        self._thread: threading.Thread | None = None

    def start(self, timeout_s: float = 20) -> None:
        """Returns after the first try. A broker that is not there yet is tried until it is."""
        keepalive_s = _SHARING_KEEPALIVE_S if self._sharing else _KEEPALIVE_S
        self.client.connect_async(self._broker.host, self._broker.port, keepalive_s)
        self._clerk.start(self.client.publish)
        self.client.loop_start()  # With a thread of ours, paho would let two write to its socket.
        self._tried.wait(timeout_s)

    def stop(self) -> None:
        self._stopping = True
        self._clerk.stop()
        self.client.disconnect()
        self.client.loop_stop()

    def waiting(self) -> tuple[int, float]:
        """How many messages wait to be stored, and the oldest one's age in seconds."""
        return self._clerk.inbox.waiting()

    def trouble(self) -> str | None:
        if self._thread and not self._thread.is_alive():
            return "its thread has stopped"
        if self._absence:
            return "it is not connected to the broker"
        return self._clerk.trouble()

    def trouble_with_broker(self) -> str | None:
        return self._absence

    def _note_absence(self, what: str) -> None:
        absence = f"the broker at {self._broker.host}:{self._broker.port} {what}"
        if absence != self._absence and not self._stopping:
            _log.error("Ingest: %s. Trying again.", absence)
        self._absence = absence
        self._tried.set()

    def _on_disconnect(self, *_: Any) -> None:
        if self._absence is None:
            self._note_absence("has hung up")

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        self._thread = threading.current_thread()
        if reason.is_failure:
            self._note_absence(_REFUSED)
            return
        # On every connect: a broker that has restarted remembers nothing.
        group = f"$share/{self._broker.share}/" if self._sharing else ""
        subjects = topics.RECORDS, topics.UPDATE
        client.subscribe([(group + topics.up("+", subject), 0) for subject in subjects])

    def _on_subscribe(
        self, _: Any, __: Any, ___: Any, granted: list[ReasonCode], *____: Any
    ) -> None:
        if granted[0].is_failure:
            self._note_absence(_REFUSED)
        else:
            self._absence = None
            self._tried.set()

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        logger, _up, subject = message.topic.split("/")[-3:]
        self._clerk.inbox.put(logger, subject, bytes(message.payload))
