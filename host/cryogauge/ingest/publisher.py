"""Publishes alerts on a connection of its own, so that ingest never holds them up."""

import threading

from paho.mqtt.client import Client

from cryogauge.ingest.access import ALERTS_ROOT
from cryogauge.ingest.address import BrokerAddress

_PATIENCE_S = 10


class Publisher:
    """It connects when it first has something to say, and again after any failure."""

    def __init__(self, broker: BrokerAddress) -> None:
        self._broker = broker
        self._client: Client | None = None

    def publish(self, subject: str, payload: str) -> None:
        """Returns once the broker has it, and raises otherwise."""
        try:
            sending = self._connected().publish(f"{ALERTS_ROOT}/{subject}", payload, qos=1)
            sending.wait_for_publish(_PATIENCE_S)
            if not sending.is_published():
                raise TimeoutError
        except Exception:
            self.close()
            raise

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            client.disconnect()
            client.loop_stop()

    def _connected(self) -> Client:
        if self._client and self._client.is_connected():
            return self._client
        self.close()
        client, answered = self._broker.client(reconnect_on_failure=False), threading.Event()
        client.on_connect = lambda *_: answered.set()
        client.connect(self._broker.host, self._broker.port)
        client.loop_start()
        self._client = client
        if not answered.wait(_PATIENCE_S):
            raise TimeoutError
        if not client.is_connected():
            raise ConnectionRefusedError
        return client
