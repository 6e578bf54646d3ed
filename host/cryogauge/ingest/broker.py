"""The embedded broker: amqtt on a thread of its own, behind listeners that we control."""

import asyncio
import logging
import secrets
import socket
import ssl
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter

from cryogauge.core.sockets import LOOPBACK
from cryogauge.ingest import access, doorway
from cryogauge.ingest.address import BrokerAddress
from cryogauge.ingest.pacing import MOST_CONNECTIONS, Pacing
from cryogauge.ingest.routing import Router

# Well above the longest message, so that one a little too long is still kept for inspection.
MAX_PACKET_BYTES = 65536

_SWEEP_EVERY_S = 1
_MOST_UNREAD_BYTES = 16 << 20

_log = logging.getLogger(__name__)


class EmbeddedBroker:
    """Takes over a socket that listens on loopback, and any `others`.

    `on_oversized` is told the logger and the packet's size. `tls_context` is asked at each TLS
    connection. A connection is closed once its password no longer holds: `known_passwords` gives
    many at a time, which spares `password_of` most of those questions.
    """

    def __init__(
        self,
        listener: socket.socket,
        password_of: Callable[[str], str | None],
        on_oversized: Callable[[str, int], None],
        tls_context: Callable[[], ssl.SSLContext] | None = None,
        others: Sequence[socket.socket] = (),
        known_passwords: Callable[[], Mapping[str, str]] = dict,
        pacing: Pacing | None = None,
    ) -> None:
        port = listener.getsockname()[1]
        self.address = BrokerAddress(LOOPBACK, port, access.HOST_USER, secrets.token_urlsafe())
        self._listeners = [listener, *others]
        self._doorway = doorway.Doorway(self._connected, tls_context)
        self._logger_password = password_of
        self._on_oversized = on_oversized
        self._visits: dict[asyncio.StreamWriter, asyncio.Task[Any] | None] = {}
        self._pacing = pacing or Pacing(rate=None)
        self._known_passwords = known_passwords
        self._callers: dict[asyncio.StreamWriter, access.Visit] = {}
        self._started: Future[Callable[[], object]] = Future()
        self._thread = threading.Thread(target=self._run, name="broker", daemon=True)

    def start(self) -> None:
        # A logger that loses its link is routine, and amqtt warns of each one.
        for noisy in ("amqtt", "transitions"):
            logging.getLogger(noisy).setLevel(logging.CRITICAL)
        self._thread.start()
        self._started.result()

    def stop(self) -> None:
        if self._thread.is_alive():
            self._started.result()()
            self._thread.join(timeout=15)

    def trouble(self) -> str | None:
        return self._doorway.trouble if self._thread.is_alive() else "its thread has stopped"

    def is_followed(self) -> bool:
        """Whether a program is connected that has subscribed to alerts."""
        return self._broker.is_followed()

    def _run(self) -> None:
        try:
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(self._serve())
        except Exception as error:
            if self._started.done():
                raise
            self._started.set_exception(error)

    async def _serve(self) -> None:
        self._broker = Router(self._logger_password, self._admit)
        await self._broker.start()
        doors = [asyncio.create_task(self._doorway.serve(one)) for one in self._listeners]
        doors.append(asyncio.create_task(self._sweep()))
        loop, stopping = asyncio.get_running_loop(), asyncio.Event()
        self._started.set_result(lambda: loop.call_soon_threadsafe(stopping.set))
        await stopping.wait()
        for door in doors:
            door.cancel()
        await asyncio.wait(doors)
        for listener in self._listeners:
            listener.close()
        for writer in self._visits:
            writer.transport.abort()
        if visits := [task for task in self._visits.values() if task]:
            await asyncio.wait(visits, timeout=3)
        with suppress(TimeoutError):
            await asyncio.wait_for(self._broker.shutdown(), 3)

    async def _connected(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        local = doorway.is_local((writer.get_extra_info("peername") or ["0.0.0.0"])[0])
        visit = access.Visit(self._password_of if local else self._logger_password)
        access.visit.set(visit)
        self._visits[writer], self._callers[writer] = asyncio.current_task(), visit
        bounded = _BoundedReader(reader, visit, self._on_oversized, self._pacing)
        try:
            writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            await self._broker.external_connected(bounded, _Writer(writer), "default")
        except Exception:
            _log.debug("A connection ended badly", exc_info=True)
        finally:
            del self._visits[writer], self._callers[writer]
            writer.close()

    async def _admit(self, username: str | None) -> None:
        if username and access.is_logger(username):
            # Its oldest are those that it has left behind, as when its link dropped.
            own = [writer for writer, visit in self._callers.items() if visit.username == username]
            for writer in own[:-MOST_CONNECTIONS]:
                writer.transport.abort()
        await self._pacing.sign_in(username)

    async def _sweep(self) -> None:
        while True:
            await asyncio.sleep(_SWEEP_EVERY_S)
            guests = {
                writer: visit
                for writer, visit in self._callers.items()
                if visit.username not in (None, access.HOST_USER)
            }
            with suppress(Exception):  # While the archive is away, nobody can be revoked.
                for writer in await asyncio.to_thread(self._unwelcome, guests) if guests else ():
                    writer.transport.abort()

    def _unwelcome(
        self, guests: Mapping[asyncio.StreamWriter, access.Visit]
    ) -> list[asyncio.StreamWriter]:
        known = self._known_passwords()
        return [
            writer
            for writer, visit in guests.items()
            if known.get(name := visit.username or "") != visit.password
            and self._logger_password(name) != visit.password
        ]

    def _password_of(self, username: str) -> str | None:
        if username == access.HOST_USER:
            return self.address.password
        return self._logger_password(username)


class _BoundedReader(StreamReaderAdapter):
    """Gives amqtt whole packets only, and ends the stream at one that is too long or too slow."""

    def __init__(
        self,
        reader: asyncio.StreamReader,
        visit: access.Visit,
        on_oversized: Callable[[str, int], None],
        pacing: Pacing,
    ) -> None:
        super().__init__(reader)
        self._pacing = pacing
        self._visit = visit
        self._on_oversized = on_oversized
        self._packet = b""

    async def read(self, n: int = -1) -> bytes:
        if n and not self._packet:
            try:
                async with asyncio.timeout(self._visit.patience_s):
                    self._packet = await self._next_packet()
            except (OSError, EOFError) as error:
                raise ConnectionAbortedError from error
            if self._visit.username:
                await self._pacing.packet(self._visit.username, len(self._packet))
        if n > len(self._packet):
            raise ConnectionAbortedError("a field runs past the end of its packet")
        n = len(self._packet) if n < 0 else n
        data, self._packet = self._packet[:n], self._packet[n:]
        return data

    async def _next_packet(self) -> bytes:
        head = await self._reader.readexactly(2)
        while head[-1] & 0x80 and len(head) < 5:
            head += await self._reader.readexactly(1)
        size = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[1:]))
        if size > MAX_PACKET_BYTES:
            if self._visit.username:
                await asyncio.to_thread(self._on_oversized, self._visit.username, size)
            raise EOFError
        return head + await self._reader.readexactly(size)


class _Writer(StreamWriterAdapter):
    """A peer that has gone is no error: amqtt would skip its own cleaning up."""

    async def drain(self) -> None:
        if self._writer.transport.get_write_buffer_size() > _MOST_UNREAD_BYTES:
            self._writer.transport.abort()  # Or what it does not read would pile up for ever.

    async def close(self) -> None:
        self.is_closed = True
        self._writer.close()
