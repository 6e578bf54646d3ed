"""One port for TLS and plain MQTT, told apart by the first byte. Plain is for loopback alone."""

import asyncio
import asyncio.sslproto
import logging
import socket
import ssl
from collections.abc import Awaitable, Callable
from ipaddress import ip_address

from cryogauge.ingest.descriptors import out_of_the_way, room_for_connections

Handler = Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]

_TLS_HANDSHAKE = b"\x16"
_FIRST_BYTE_S = 20
_HANDSHAKE_S = 45  # a small board takes seconds, and a poor link more
_MAX_UNDECIDED = 2048

# asyncio would keep a buffer of 256 kB for each connection with TLS.
asyncio.sslproto.SSLProtocol.max_size = 32 << 10

_log = logging.getLogger(__name__)


def is_local(peer: str) -> bool:
    return ip_address(peer).is_loopback


class Doorway:
    """Accepts connections until cancelled. It needs a loop that can watch sockets."""

    def __init__(self, handler: Handler, tls_context: Callable[[], ssl.SSLContext] | None) -> None:
        self.trouble: str | None = None
        self._handler = handler
        self._tls_context = tls_context
        self._room = room_for_connections()
        self._visits: set[asyncio.Task[None]] = set()
        self._undecided: dict[asyncio.Task[None], None] = {}  # oldest first

    async def serve(self, listener: socket.socket) -> None:
        listener.setblocking(False)
        try:
            while True:
                await self._accept(listener)
        finally:
            for visit in list(self._undecided):
                visit.cancel()

    async def _accept(self, listener: socket.socket) -> None:
        if len(self._visits) >= self._room:
            if len(self._undecided) > self._room // 2:
                next(iter(self._undecided)).cancel()
            await asyncio.sleep(0.01)  # The others wait in the listener's queue.
            return
        try:
            connection, peer = await asyncio.get_running_loop().sock_accept(listener)
        except OSError:
            await asyncio.sleep(0.1)  # out of descriptors, or the peer has left already
            return
        if len(self._undecided) >= _MAX_UNDECIDED:
            next(iter(self._undecided)).cancel()  # silent peers must not keep loggers out
        visit = asyncio.create_task(self._admit(out_of_the_way(connection), peer[0]))
        self._visits.add(visit)
        self._undecided[visit] = None
        visit.add_done_callback(self._visits.discard)
        await asyncio.sleep(0)

    async def _admit(self, connection: socket.socket, peer: str) -> None:
        streams = None
        try:
            streams = await self._open(connection, peer)
        except OSError:
            _log.debug("A connection ended before it began", exc_info=True)
        finally:
            self._undecided.pop(asyncio.current_task())  # type: ignore[arg-type]
            if streams is None:
                connection.close()
        if streams:
            await self._handler(*streams)

    async def _open(
        self, connection: socket.socket, peer: str
    ) -> tuple[asyncio.StreamReader, asyncio.StreamWriter] | None:
        loop = asyncio.get_running_loop()
        secure = await _first_byte(connection) == _TLS_HANDSHAKE
        context = await asyncio.to_thread(self._context) if secure else None
        if not (context if secure else is_local(peer)):
            return None
        reader = asyncio.StreamReader()
        transport, protocol = await loop.connect_accepted_socket(
            lambda: asyncio.StreamReaderProtocol(reader),
            connection,
            ssl=context,
            ssl_handshake_timeout=_HANDSHAKE_S if secure else None,
        )
        return reader, asyncio.StreamWriter(transport, protocol, reader, loop)

    def _context(self) -> ssl.SSLContext | None:
        try:
            context, self.trouble = self._tls_context and self._tls_context(), None
        except Exception as error:
            trouble = f"it cannot offer TLS: {error}"
            if trouble != self.trouble:
                _log.error("Broker: %s", trouble)
            context, self.trouble = None, trouble
        return context


async def _first_byte(connection: socket.socket) -> bytes:
    loop, readable = asyncio.get_running_loop(), asyncio.Event()
    loop.add_reader(connection, readable.set)
    try:
        async with asyncio.timeout(_FIRST_BYTE_S):
            await readable.wait()
    finally:
        loop.remove_reader(connection)
    return connection.recv(1, socket.MSG_PEEK)
