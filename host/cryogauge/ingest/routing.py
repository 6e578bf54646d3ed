"""amqtt's broker, made to keep users apart, and to cost no more a message as their number grows."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from amqtt.adapters import ReaderAdapter, WriterAdapter
from amqtt.broker import Broker
from amqtt.contexts import Action, BrokerConfig, ListenerConfig, ListenerType
from amqtt.mqtt.protocol.broker_handler import BrokerProtocolHandler
from amqtt.session import Session

from cryogauge.ingest import access
from cryowire import topics

MOST_FILTERS_OF_A_LOGGER = 16

_REFUSED = 0x80
_NOT_A_LOGGER = ""


class Router(Broker):
    """`admit` is awaited before a sign-in is answered, with the user's name or None if refused."""

    def __init__(
        self,
        password_of: Callable[[str], str | None],
        admit: Callable[[str | None], Awaitable[None]],
    ) -> None:
        super().__init__(
            BrokerConfig(
                listeners={"default": ListenerConfig(type=ListenerType.EXTERNAL)},
                plugins={f"{access.__name__}.{name}": {} for name in ("Passwords", "OwnTopics")},
                session_expiry_interval=60,
            )
        )
        self._password_of = password_of
        self._admit = admit
        # amqtt would try every subscription for each message and at each connection. A logger reads
        # only its own topics, so here they are by logger, then by client, with each filter's QoS.
        self._filters: dict[str, dict[str, dict[str, int]]] = {}
        self._sending: set[asyncio.Task[None]] = set()

    def is_followed(self) -> bool:
        """Called from another thread, so it walks copies."""
        return any(
            session.transitions.is_connected() and self._is_still_welcome(session)
            for client, filters in self._filters.get(_NOT_A_LOGGER, {}).copy().items()
            if any(one.startswith(access.ALERTS_ROOT) for one in filters.copy())
            and (session := self._sessions.get(client, [None])[0])
        )

    async def add_subscription(self, subscription: tuple[str, int], session: Session) -> int:
        qos = await super().add_subscription(subscription, session)
        self._subscriptions.clear()
        if qos == _REFUSED:
            return qos
        logger, topic_filter = _logger_of(session), subscription[0]
        filters = self._filters.setdefault(logger, {}).setdefault(session.client_id or "", {})
        if logger and len({*filters, topic_filter}) > MOST_FILTERS_OF_A_LOGGER:
            return _REFUSED
        filters[topic_filter] = qos
        return qos

    def _del_subscription(self, a_filter: str, session: Session) -> int:
        filters = self._filters.get(_logger_of(session), {}).get(session.client_id or "", {})
        return int(filters.pop(a_filter, None) is not None)

    async def _del_all_subscriptions(self, session: Session) -> None:
        clients = self._filters.get(_logger_of(session), {})
        clients.pop(session.client_id or "", None)
        if not clients:
            self._filters.pop(_logger_of(session), None)

    async def _broadcast_message(
        self,
        session: Session | None,
        topic: str | None,
        data: bytes | bytearray | None,
        force_qos: int | None = None,
    ) -> None:
        topic = topic or ""
        addressee = topic.removeprefix(f"{topics.ROOT}/").partition("/")[0]
        clients = self._filters.get(_NOT_A_LOGGER, {}) | self._filters.get(addressee, {})
        for client, filters in clients.items():
            matching = [qos for one, qos in filters.items() if self._matches(topic, one)]
            reader, handler = self._sessions.get(client, (None, None))
            if not (matching and reader and handler and reader.transitions.is_connected()):
                continue
            if await self._topic_filtering(reader, topic, Action.RECEIVE):
                qos = max(matching) if force_qos is None else force_qos
                task = asyncio.create_task(_send(handler, topic, data or b"", qos))
                self._sending.add(task)
                task.add_done_callback(self._sending.discard)

    def _is_still_welcome(self, session: Session) -> bool:
        """A follower stays connected for months, in which its password may be withdrawn."""
        name = session.username or ""
        return not access.is_follower(name) or self._password_of(name) == session.password

    async def _authenticate(self, session: Session, listener: ListenerConfig) -> bool:
        is_known = await super()._authenticate(session, listener)
        await self._admit(session.username if is_known else None)
        return is_known

    async def _initialize_client_session(
        self, reader: ReaderAdapter, writer: WriterAdapter, *_: Any, **__: Any
    ) -> tuple[BrokerProtocolHandler, Session]:
        """Every connection is new: amqtt would let a client's id end another user's session."""
        handler, session = await BrokerProtocolHandler.init_from_connect(
            reader, writer, self.plugins_manager
        )
        session.client_id, session.clean_session, session.parent = secrets.token_hex(8), True, 0
        return handler, session

    async def _handle_client_session(
        self, reader: ReaderAdapter, writer: WriterAdapter, session: Session, *more: Any
    ) -> None:
        try:
            await super()._handle_client_session(reader, writer, session, *more)
        finally:
            # amqtt would keep for ever the session of a client that it has turned away.
            self._sessions.pop(session.client_id or "", None)
            await self._del_all_subscriptions(session)

    async def retain_message(self, *_: Any, **__: Any) -> None:
        """Retain nothing: amqtt would replay it to clients that may not read it."""

    async def _topic_filtering(self, session: Session, topic: str, action: Action) -> bool:
        # amqtt would make a task of each question, and let other clients cut in meanwhile.
        rules: Any = self.plugins_manager.get_plugin(access.OwnTopics.__name__)
        allowed = await rules.topic_filtering(session=session, topic=topic, action=action)
        return bool(allowed) and self._is_still_welcome(session)


def _logger_of(session: Session) -> str:
    name = session.username or ""
    return name if access.is_logger(name) else _NOT_A_LOGGER


async def _send(
    handler: BrokerProtocolHandler, topic: str, data: bytes | bytearray, qos: int
) -> None:
    with suppress(Exception):  # The reader has left, or never acknowledges.
        await handler.mqtt_publish(topic, data, qos, retain=False)
