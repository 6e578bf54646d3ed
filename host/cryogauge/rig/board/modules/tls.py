"""`tls` with real handshakes: by mbedtls under MicroPython, and by OpenSSL under CPython.

Either library judges a certificate's dates by this machine's clock. Here they are also judged by
the board's, as they would be on a board.
"""

import io
import sys
from errno import EAGAIN, ENOMEM
from select import POLLIN, POLLOUT

from ..bench import bench
from . import time
from .net import net

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .socket import Connection

_MICROPYTHON = sys.implementation.name == "micropython"
_library: "Any" = __import__("tls" if _MICROPYTHON else "ssl")

PROTOCOL_TLS_CLIENT = 0
CERT_REQUIRED = 2

# Assumed, not measured: the arithmetic of a P-256 handshake, half before the certificate is judged.
_HALF_HANDSHAKE_US = {"esp32": 500_000, "rp2": 2_500_000}
_BAD_RECORD = -0x7180
_CHUNK_BYTES = 1460  # a TCP segment


class SSLContext:
    def __init__(self, protocol: int) -> None:
        self.verify_mode = 0
        self.verify_callback: Callable[[bytes, int], int] = lambda certificate, depth: 0
        self.authorities: list[bytes] = []

    def load_verify_locations(self, authority: bytes) -> None:
        if not authority:
            raise ValueError("invalid cert")
        self.authorities.append(authority)

    def wrap_socket(
        self, plain: "Connection", server_hostname: str, do_handshake_on_connect: bool
    ) -> "Secure":
        if do_handshake_on_connect or self.verify_mode != CERT_REQUIRED:
            raise NotImplementedError("a handshake must be verified, and must have a deadline")
        if any(isinstance(socket, Secure) for socket in net.sockets):
            raise OSError(ENOMEM, "there is room for one TLS socket")
        if net.tls_errors:
            raise OSError(net.tls_errors.pop(0), "put in by the rig")
        return Secure(self, plain, server_hostname)


class Secure:
    def __init__(self, context: SSLContext, plain: "Connection", host: str) -> None:
        self._context = context
        self._plain = plain
        self._engine = (_Mbedtls if _MICROPYTHON else _OpenSsl)(
            context.authorities, host, self._judge
        )
        self._shaking = self._shaken = False
        self._received = b""
        net.sockets.append(self)

    def write(self, data: bytes) -> int | None:
        if self._shaking:
            self._engine.take(self._plain.read(_CHUNK_BYTES))
        count = self._engine.write(bytes(data))
        self._shaking = count is None
        if count and not self._shaken:
            self._shaken = True
            bench.count("handshakes")
        outgoing = self._engine.give()
        while outgoing:
            outgoing = outgoing[self._plain.write(outgoing) :]
        return count

    def read(self, size: int) -> bytes | None:
        if not self._received:
            incoming = self._plain.read(_CHUNK_BYTES)
            if not incoming:
                return incoming
            self._engine.take(incoming)
            while more := self._engine.read():
                self._received += more
        data, self._received = self._received[:size], self._received[size:]
        return data or None

    def ready(self, events: int, wait_ms: int) -> int:
        if self._shaking:
            found = self._plain.ready(POLLIN, wait_ms)
            return POLLOUT if found & POLLIN else found
        return POLLIN if events & POLLIN and self._received else self._plain.ready(events, wait_ms)

    def close(self) -> None:
        """The plain socket stays open, as it does on a board when the handshake has failed."""
        if self in net.sockets:
            net.sockets.remove(self)
            self._engine.close()

    def _judge(self, certificate: bytes, depth: int) -> str:
        """What the board's clock has against this certificate."""
        half_us = 0 if depth else _HALF_HANDSHAKE_US[bench.board]
        bench.spend(half_us)
        if self._context.verify_callback(certificate, depth):
            return "The callback refused it"
        bench.spend(half_us)
        start, end = _validity(certificate)
        now = "%04d%02d%02d%02d%02d%02d" % time.gmtime()[:6]
        if now < start:
            return "The certificate validity starts in the future"
        return "The certificate validity has expired" if now > end else ""


class _Wire(io.IOBase):
    """What mbedtls takes for a socket."""

    def __init__(self) -> None:
        self.incoming = self.outgoing = b""

    def readinto(self, buffer: bytearray) -> int:
        size = min(len(buffer), len(self.incoming))
        buffer[:size], self.incoming = self.incoming[:size], self.incoming[size:]
        return size or -EAGAIN

    def write(self, data: bytes) -> int:
        self.outgoing += data
        return len(data)

    def ioctl(self, request: int, argument: int) -> int:
        return 0


class _Mbedtls:
    def __init__(self, roots: list[bytes], host: str, judge: "Callable[[bytes, int], str]") -> None:
        self._wire = _Wire()
        self._objection = ""

        def verify(certificate: bytes, depth: int) -> int:
            self._objection = judge(bytes(certificate), depth)
            return -1 if self._objection else 0

        context = _library.SSLContext(_library.PROTOCOL_TLS_CLIENT)
        context.verify_mode = _library.CERT_REQUIRED
        context.verify_callback = verify
        for authority in roots:
            context.load_verify_locations(authority)
        self._socket = context.wrap_socket(
            self._wire, server_hostname=host, do_handshake_on_connect=False
        )

    def take(self, data: bytes | None) -> None:
        if data == b"":
            raise OSError(_BAD_RECORD, "the connection has ended")
        self._wire.incoming += data or b""

    def give(self) -> bytes:
        data, self._wire.outgoing = self._wire.outgoing, b""
        return data

    def write(self, data: bytes) -> int | None:
        try:
            count: int | None = self._socket.write(data)
        except OSError:
            if self._objection:
                raise ValueError("\n%s\n" % self._objection)
            raise
        return count

    def read(self) -> bytes | None:
        data: bytes | None = self._socket.read(_CHUNK_BYTES)
        return data

    def close(self) -> None:
        self._socket.close()


class _OpenSsl:
    def __init__(self, roots: list[bytes], host: str, judge: "Callable[[bytes, int], str]") -> None:
        context = _library.SSLContext(_library.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(cadata=b"".join(roots))
        self._incoming, self._outgoing = _library.MemoryBIO(), _library.MemoryBIO()
        self._socket = context.wrap_bio(self._incoming, self._outgoing, server_hostname=host)
        self._judge = judge
        self._shaken = False

    def take(self, data: bytes | None) -> None:
        if data == b"":
            raise OSError(_BAD_RECORD, "the connection has ended")
        self._incoming.write(data or b"")

    def give(self) -> bytes:
        return bytes(self._outgoing.read())

    def write(self, data: bytes) -> int | None:
        if not self._shaken:
            try:
                self._socket.do_handshake()
            except _library.SSLWantReadError:
                return None
            except _library.SSLCertVerificationError as error:
                raise ValueError("\n%s\n" % error.verify_message)
            if objection := self._judge(self._socket.getpeercert(True), 0):
                raise ValueError("\n%s\n" % objection)
            self._shaken = True
        return int(self._socket.write(data))

    def read(self) -> bytes | None:
        try:
            return bytes(self._socket.read(_CHUNK_BYTES))
        except _library.SSLWantReadError:
            return None

    def close(self) -> None:
        """Nothing outlasts the object."""


def _validity(certificate: bytes) -> list[str]:
    """The first and last second of a version 3 certificate, as YYYYMMDDhhmmss."""
    signed = _elements(_elements(certificate)[0])[0]
    dates = [date.decode()[:-1] for date in _elements(_elements(signed)[4])]
    return [date if len(date) == 14 else ("19" if date >= "50" else "20") + date for date in dates]


def _elements(der: bytes) -> list[bytes]:
    contents, at = [], 0
    while at < len(der):
        size, at = der[at + 1], at + 2
        if size & 0x80:
            size, at = int.from_bytes(der[at : at + (size & 0x7F)], "big"), at + (size & 0x7F)
        contents.append(der[at : at + size])
        at += size
    return contents
