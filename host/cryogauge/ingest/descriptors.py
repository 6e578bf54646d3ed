"""A thousand connections must leave the rest of the process the file descriptors that it needs."""

import socket
import sys
from contextlib import suppress

# The archive, webhooks and the console need some. paho can use none above this, as `select` cannot.
_KEPT_LOW = 1024
_KEPT_AT_LEAST = 256
_MOST_CONNECTIONS = 5000
_MOST_ON_WINDOWS = 450  # Its `select` takes 512.


def room_for_connections() -> int:
    """Raises the process's limit on open files, which is often 1,024, as far as it needs to."""
    if sys.platform == "win32":
        return _MOST_ON_WINDOWS
    import resource

    wanted = _KEPT_LOW + _MOST_CONNECTIONS
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    now, most = (wanted if one == resource.RLIM_INFINITY else min(one, wanted) for one in limits)
    if now < most:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, limits[1]))
            now = most
    return max(now - _KEPT_LOW, min(now, _KEPT_LOW) - _KEPT_AT_LEAST, now // 2)


def out_of_the_way(connection: socket.socket) -> socket.socket:
    """The same connection under a high descriptor, if there is one."""
    if sys.platform == "win32":
        return connection
    import fcntl

    try:
        high = fcntl.fcntl(connection, fcntl.F_DUPFD_CLOEXEC, _KEPT_LOW)
    except OSError:
        return connection
    moved = socket.socket(connection.family, connection.type, connection.proto, high)
    connection.close()
    moved.setblocking(False)
    return moved
