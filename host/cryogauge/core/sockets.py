"""Listening sockets are bound before anything starts, so that a busy port gets one message."""

import errno
import re
import socket
from ipaddress import ip_address

from cryogauge.core.errors import InputError

LOOPBACK = "127.0.0.1"
EVERYWHERE = "0.0.0.0"


def listen(port: int, option: str, address: str = LOOPBACK) -> socket.socket:
    """A listening socket. Port 0 picks a free one; `option` is how a user chooses another."""
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return socket.create_server((address, port), family=family, backlog=1024)
    except OverflowError:
        cause = "is not between 0 and 65535"
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(
                f"{address} is not an address of this computer. Give one that is, or {EVERYWHERE}."
            ) from None
        busy = error.errno == errno.EADDRINUSE
        cause = "is in use by another program" if busy else f"cannot be opened ({error.strerror})"
    raise InputError(f"Port {port} {cause}. Choose another with {option}.")


def is_own_name(host: str) -> bool:
    """Whether a host's name or IPv4 address means the computer on which it is used."""
    return host == "localhost" or bool(re.fullmatch(r"127[.0-9]+", host))


def is_loopback(address: str, option: str) -> bool:
    """Whether only this computer can reach an address that the user gave with `option`."""
    try:
        return ip_address(address).is_loopback
    except ValueError:
        raise InputError(
            f"{address[:60]!r} is not an IP address. Give {option} one of this computer's, "
            f"or {EVERYWHERE} for all of them."
        ) from None
