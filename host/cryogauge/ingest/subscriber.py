"""The host's MQTT client: hands each logger's messages on, and publishes the answers."""

import logging
import threading
from collections.abc import Callable
from typing import Any, Protocol

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.reasoncodes import ReasonCode

from cryogauge.core.errors import InputError
from cryogauge.ingest.address import BrokerAddress
from cryowire import topics

_log = logging.getLogger(__name__)


class Updates(Protocol):
    def offer(self, logger: str, /) -> bytes | None: ...
    def answer(self, logger: str, message: bytes, /) -> bytes | None: ...


class Subscriber:
    """Everything goes at QoS 0: a logger sends again until it has a receipt, whoever lost what."""

    def __init__(
        self,
        broker: BrokerAddress,
        answer: Callable[[str, bytes], bytes | None],
        updates: Updates | None = None,
    ) -> None:
        self._updates = updates
        self._broker = broker
        self._answer = answer
        self._subscribed = threading.Event()
        self._failure: str | None = None
        self.client = client = broker.client()
        client.reconnect_delay_set(1, 10)
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_disconnect = lambda *_: self._subscribed.clear()
        client.on_message = self._on_message
        self._thread = threading.Thread(target=client.loop_forever, name="ingest", daemon=True)

    def start(self, timeout_s: float = 20) -> None:
        where = f"{self._broker.host}:{self._broker.port}"
        try:
            self.client.connect(self._broker.host, self._broker.port)
        except OSError as error:
            raise InputError(f"The broker at {where} cannot be reached ({error}).") from None
        self._thread.start()
        if not self._subscribed.wait(timeout_s):
            self.stop()
            raise InputError(f"The broker at {where} did not let the host in. Check its accounts.")

    def stop(self) -> None:
        self.client.disconnect()
        self._thread.join(timeout=15)

    def trouble(self) -> str | None:
        if not self._thread.is_alive():
            return "its thread has stopped"
        if not self._subscribed.is_set():
            return "it is not connected to the broker"
        return self._failure

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        # On every connect: a broker that has restarted remembers nothing.
        if not reason.is_failure:
            client.subscribe([(topics.up("+", one), 0) for one in (topics.RECORDS, topics.UPDATE)])

    def _on_subscribe(
        self, _: Any, __: Any, ___: Any, granted: list[ReasonCode], *____: Any
    ) -> None:
        if not granted[0].is_failure:
            self._subscribed.set()

    def _on_message(self, client: Client, _: Any, message: MQTTMessage) -> None:
        try:
            logger, _, subject = message.topic.split("/")[-3:]
            payload, updates = bytes(message.payload), self._updates
            if subject == topics.UPDATE:
                if updates and (piece := updates.answer(logger, payload)):
                    client.publish(topics.down(logger, topics.UPDATE), piece)
            elif (answer := self._answer(logger, payload)) is not None:
                # Ahead of the receipt, which is all that a logger waits for.
                if updates and (offer := updates.offer(logger)):
                    client.publish(topics.down(logger, topics.UPDATE), offer)
                client.publish(topics.down(logger, topics.STORED), answer)
                self._failure = None
        except Exception as error:
            # Raising would end paho's thread. Without a receipt, the logger keeps its records.
            failure = f"the last message could not be stored: {error}"
            if failure != self._failure:
                _log.error("Ingest: %s", failure, exc_info=not isinstance(error, InputError))
            self._failure = failure
