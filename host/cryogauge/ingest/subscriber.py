"""The host's MQTT client: puts each logger's messages in the inbox, and publishes the answers."""

import threading
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from cryogauge.core.errors import InputError
from cryogauge.ingest.address import BrokerAddress
from cryogauge.ingest.clerk import Clerk
from cryowire import topics


class Subscriber:
    """Everything goes at QoS 0: a logger sends again until it has a receipt, whoever lost what."""

    def __init__(self, broker: BrokerAddress, clerk: Clerk) -> None:
        self._broker = broker
        self._clerk = clerk
        self._subscribed = threading.Event()
        self.client = client = broker.client()
        client.reconnect_delay_set(1, 10)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = lambda *_: self._subscribed.clear()
        client.on_message = self._on_message
        self._thread: threading.Thread | None = None

    def start(self, timeout_s: float = 20) -> None:
        where = f"{self._broker.host}:{self._broker.port}"
        try:
            self.client.connect(self._broker.host, self._broker.port)
        except OSError as error:
            raise InputError(f"The broker at {where} cannot be reached ({error}).") from None
        self._clerk.start(self.client.publish)
        self.client.loop_start()  # With a thread of ours, paho would let two write to its socket.
        if not self._subscribed.wait(timeout_s):
            self.stop()
            raise InputError(f"The broker at {where} did not let the host in. Check its accounts.")

    def stop(self) -> None:
        self._clerk.stop()
        self.client.disconnect()
        self.client.loop_stop()

    def waiting(self) -> tuple[int, float]:
        """How many messages wait to be stored, and the oldest one's age in seconds."""
        return self._clerk.inbox.waiting()

    def trouble(self) -> str | None:
        if self._thread and not self._thread.is_alive():
            return "its thread has stopped"
        if not self._subscribed.is_set():
            return "it is not connected to the broker"
        return self._clerk.trouble()

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        self._thread = threading.current_thread()
        # On every connect: a broker that has restarted remembers nothing.
        if not reason.is_failure:
            client.subscribe([(topics.up("+", one), 0) for one in (topics.RECORDS, topics.UPDATE)])

    def _on_subscribe(
        self, _: Any, __: Any, ___: Any, granted: list[ReasonCode], *____: Any
    ) -> None:
        if not granted[0].is_failure:
            self._subscribed.set()

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        logger, _up, subject = message.topic.split("/")[-3:]
        self._clerk.inbox.put(logger, subject, bytes(message.payload))
