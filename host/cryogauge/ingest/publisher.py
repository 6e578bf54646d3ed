"""Publishes alerts on a connection of its own, so that ingest never holds them up."""

import threading
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTProtocolVersion
from paho.mqtt.reasoncodes import ReasonCode

from cryogauge.ingest.access import ALERTS_ROOT
from cryogauge.ingest.address import BrokerAddress

_PATIENCE_S = 10
_NO_MATCHING_SUBSCRIBERS = 0x10


class UnheardError(Exception):
    """The broker says that nobody has subscribed. Only MQTT 5 has words for that."""


class Publisher:
    """It connects when it first has something to say, and again after any failure."""

    def __init__(self, broker: BrokerAddress) -> None:
        self._broker = broker
        self._client: Client | None = None
        self._verdict: ReasonCode | None = None

    def publish(self, subject: str, payload: str) -> None:
        """Returns once the broker has it, and raises otherwise."""
        try:
            sending = self._connected().publish(f"{ALERTS_ROOT}/{subject}", payload, qos=1)
            sending.wait_for_publish(_PATIENCE_S)
            if not sending.is_published():
                raise TimeoutError
            if self._verdict and self._verdict.is_failure:
                raise PermissionError
        except Exception:
            self.close()
            raise
        if self._verdict == _NO_MATCHING_SUBSCRIBERS:
            raise UnheardError

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            client.disconnect()
            client.loop_stop()

    def _connected(self) -> Client:
        if self._client and self._client.is_connected():
            return self._client
        self.close()
        protocol = MQTTProtocolVersion(5 if self._broker.speaks_mqtt5 else 4)
        client = self._broker.client(protocol=protocol, reconnect_on_failure=False)
        answered = threading.Event()
        client.on_publish = self._on_publish
        client.on_connect = lambda *_: answered.set()
        client.connect(self._broker.host, self._broker.port)
        client.loop_start()
        self._client = client
        if not answered.wait(_PATIENCE_S):
            raise TimeoutError
        if not client.is_connected():
            raise ConnectionRefusedError
        return client

    def _on_publish(self, _: Client, __: Any, ___: int, verdict: ReasonCode, ____: Any) -> None:
        self._verdict = verdict
