"""A TCP connection, plain or under verified TLS, on which nothing waits past a deadline."""

import select
import socket
from binascii import a2b_base64
from errno import EACCES, EAGAIN, ECONNRESET, EINPROGRESS, EINVAL, ETIMEDOUT

from .link import LinkError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..boards.board import Board
    from ..deadline import Deadline

_SLICE_MS = 1000


class Stream:
    """The caller closes it, also when `connect` fails. A `datagram` one is UDP."""

    def __init__(self, board: "Board", datagram: bool = False) -> None:
        self._board = board
        kind = socket.SOCK_DGRAM if datagram else socket.SOCK_STREAM
        self._plain = socket.socket(socket.AF_INET, kind)
        self._socket: Any = self._plain
        self._plain.setblocking(False)

    def connect(self, address: str, port: int, deadline: "Deadline") -> None:
        """`address` is in numbers: looking a name up would block."""
        try:
            self._socket.connect(socket.getaddrinfo(address, port)[0][-1])
        except OSError as error:
            if error.errno not in (EINPROGRESS, EAGAIN):
                raise
        self._wait(select.POLLOUT, deadline)

    def secure(self, host: str, authority: str) -> None:
        """Go on under TLS. The handshake is part of the first write, and sends none of it unless
        the peer has a certificate for `host` from an `authority`: words of DER in base 64."""
        import tls

        context: Any = tls.SSLContext(tls.PROTOCOL_TLS_CLIENT)
        context.verify_mode = tls.CERT_REQUIRED
        context.verify_callback = self._midway
        try:
            for one in authority.split(" "):
                context.load_verify_locations(a2b_base64(one))
        except ValueError:
            raise LinkError(EINVAL, "certificate")
        self._socket = context.wrap_socket(
            self._plain, server_hostname=host, do_handshake_on_connect=False
        )

    def write(self, data: bytes, deadline: "Deadline") -> None:
        rest = memoryview(data)
        while rest:
            self._wait(select.POLLOUT, deadline)
            try:
                rest = rest[self._socket.write(rest) or 0 :]
            except ValueError as error:
                # mbedtls gives a line for each thing that is wrong with the certificate.
                lines = str(error).strip().split("\n")
                dated = all("validity" in line for line in lines if line)
                raise LinkError(EACCES, "clock" if dated else "certificate", lines)

    def read(self, size: int, deadline: "Deadline") -> bytes:
        data = b""
        while len(data) < size:
            self._wait(select.POLLIN, deadline)
            chunk = self._socket.read(size - len(data))
            if chunk == b"":
                raise OSError(ECONNRESET)
            data += chunk or b""
        return data

    def send_to(self, data: bytes, address: str, port: int) -> None:
        self._socket.sendto(data, socket.getaddrinfo(address, port)[0][-1])

    def receive(self, size: int, deadline: "Deadline") -> bytes:
        """One datagram."""
        self._wait(select.POLLIN, deadline)
        return self._socket.recv(size)

    def close(self) -> None:
        try:
            self._socket.close()
        finally:
            self._plain.close()  # after a failed handshake, TLS has let go of it unclosed

    def _midway(self, certificate: bytes, depth: int) -> int:
        # The handshake's arithmetic takes an RP2040 seconds. Zero leaves the verdict to mbedtls.
        self._board.feed()
        return 0

    def _wait(self, event: int, deadline: "Deadline") -> None:
        poller = select.poll()
        poller.register(self._socket, event)
        while not deadline.passed():
            self._board.feed()
            for ready in poller.poll(min(deadline.left_ms(), _SLICE_MS)):
                if not ready[1] & event:
                    raise OSError(ECONNRESET)
                return
        raise OSError(ETIMEDOUT)
