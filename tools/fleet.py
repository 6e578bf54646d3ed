"""Simulated loggers on real MQTT connections, thousands to a process.

Each does what the firmware's uplink does: it signs in as itself, sends its newest sample first and
then its backlog in batches of 2 kB, waits for each "stored", and after any failure comes back
later. Only that pause is shortened, from a quarter of an hour to seconds.
"""

import asyncio
import asyncio.sslproto
import random
import resource
import ssl
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from fleet_stations import JOURNAL_ID, SimulatedStation

from cryogauge.core.sockets import LOOPBACK
from cryowire import topics
from cryowire.binary import WireError, put_uint
from cryowire.messages import Receipt

# As in the firmware.
STEP_S = 15
_HANDSHAKE_S = 30
_LONG_BACKLOG = 48
_MOST_DOUBLINGS = 4

_CONNECT, _CONNACK, _PUBLISH, _SUBSCRIBE, _SUBACK, _DISCONNECT = 0x10, 0x20, 0x30, 0x82, 0x90, 0xE0

# asyncio would keep a buffer of 256 kB for each connection with TLS.
asyncio.sslproto.SSLProtocol.max_size = 8192


class Connection:
    """MQTT 3.1.1 at QoS 0. Every failure is an OSError or an EOFError."""

    def __init__(
        self, name: str, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._name, self._reader, self._writer = name, reader, writer

    @classmethod
    async def open(
        cls, port: int, name: str, password: str, tls: ssl.SSLContext | None = None
    ) -> "Connection":
        async with asyncio.timeout(STEP_S + (_HANDSHAKE_S if tls else 0)):
            self = cls(name, *await asyncio.open_connection(LOOPBACK, port, ssl=tls))
        try:
            who = (f"{name}-{random.getrandbits(28):x}", name, password)
            self._send(_CONNECT, _text("MQTT") + b"\x04\xc2\x00\x78" + b"".join(map(_text, who)))
            if (await self._await(_CONNACK))[1:] != b"\0":
                raise ConnectionRefusedError
            self._send(_SUBSCRIBE, b"\0\1" + _text(topics.down(name, "#")) + b"\0")
            if await self._await(_SUBACK) != b"\0\1\0":
                raise ConnectionRefusedError
        except BaseException:
            self._writer.close()
            raise
        return self

    async def publish(self, subject: str, payload: bytes) -> None:
        self._send(_PUBLISH, _text(topics.up(self._name, subject)) + payload)
        await self._writer.drain()

    async def receipt(self, token: int) -> Receipt:
        async with asyncio.timeout(STEP_S):
            while True:
                body = await self._await(_PUBLISH)
                with suppress(WireError):
                    receipt = Receipt.decode(body[2 + int.from_bytes(body[:2]) :])
                    if (receipt.token, receipt.journal_id) == (token, JOURNAL_ID):
                        return receipt

    def close(self) -> None:
        if not self._writer.is_closing():
            self._send(_DISCONNECT, b"")
            self._writer.close()

    def _send(self, kind: int, body: bytes) -> None:
        head = bytearray((kind,))
        put_uint(head, len(body))
        self._writer.write(head + body)

    async def _await(self, kind: int) -> bytes:
        async with asyncio.timeout(STEP_S):
            while True:
                first, byte = await self._reader.readexactly(2)
                size = byte & 0x7F
                if byte & 0x80:
                    size |= (await self._reader.readexactly(1))[0] << 7
                body = await self._reader.readexactly(size)
                if first & 0xF0 == kind:
                    return body


def _text(text: str) -> bytes:
    return len(text).to_bytes(2) + text.encode()


@dataclass
class Fleet:
    """The counts may be read from another thread while `drain` runs."""

    port: int
    tls: ssl.SSLContext | None = None
    first_retry_s: float = 2
    drained: int = 0
    receipts: int = 0
    failed_visits: int = 0
    longest_wait_s: float = 0

    def drain(self, stations: Iterable[SimulatedStation], limit_s: float | None = None) -> None:
        """All come back at once. Returns when the host has confirmed every record."""
        allow_many_connections()
        asyncio.run(asyncio.wait_for(self.deliver_all(stations), limit_s))

    async def deliver_all(self, stations: Iterable[SimulatedStation]) -> None:
        await asyncio.gather(*map(self.deliver, stations))

    async def deliver(self, station: SimulatedStation) -> None:
        failures = 0
        while station.delivered < station.end:
            try:
                await self._visit(station, behind=failures > 0)
            except (OSError, EOFError):
                self.failed_visits += 1
                pause_s = self.first_retry_s * 2 ** min(failures, _MOST_DOUBLINGS)
                await asyncio.sleep(pause_s * random.uniform(1, 1.5))
                failures += 1
        self.drained += 1

    async def _visit(self, station: SimulatedStation, behind: bool) -> None:
        connection = await Connection.open(self.port, station.name, station.password, self.tls)
        try:
            backlog = station.end - station.delivered
            if backlog > (1 if behind else _LONG_BACKLOG):
                await self._hand_over(connection, station, station.end - 1)
            while (seq := station.delivered) < station.end:
                await self._hand_over(connection, station, seq)
                if station.delivered == seq:
                    raise OSError("the host wants what it has just been given")
        finally:
            connection.close()

    async def _hand_over(self, connection: Connection, station: SimulatedStation, seq: int) -> None:
        token, began = random.getrandbits(28), time.perf_counter()
        station.first_published = station.first_published or began
        await connection.publish(topics.RECORDS, station.batch(seq, token))
        station.delivered = (await connection.receipt(token)).next_wanted
        self.receipts += 1
        self.longest_wait_s = max(self.longest_wait_s, time.perf_counter() - began)


def allow_many_connections() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
