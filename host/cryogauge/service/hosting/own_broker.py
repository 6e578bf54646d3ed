"""The broker that a host runs itself, unless it is given another."""

from collections.abc import Callable
from contextlib import ExitStack
from ipaddress import IPv4Address

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.sockets import EVERYWHERE, LOOPBACK, listen
from cryogauge.ingest.broker import MAX_PACKET_BYTES, EmbeddedBroker
from cryogauge.ingest.pacing import Pacing
from cryogauge.ingest.receive import note_throttled, set_aside
from cryogauge.service.loggers.identity import ServerContext, served_port


def own_broker(
    archive: Archive,
    address: str,
    port: int | None,
    password_of: Callable[[str], str | None],
    clock: Callable[[], int],
    stack: ExitStack,
    is_paced: bool,
) -> EmbeddedBroker:
    """It listens on loopback and on `address`, until the stack is closed."""

    def oversized(logger: str, size: int) -> None:
        reason = f"a packet of {size} bytes is over the broker's limit of {MAX_PACKET_BYTES}"
        set_aside(archive, logger, "oversized", reason, b"", clock())

    port = served_port(archive.home) if port is None else port
    listeners = []
    for one in [address] if address in (LOOPBACK, EVERYWHERE) else [LOOPBACK, address]:
        listeners.append(stack.enter_context(listen(port, "--mqtt-port", one)))
        port = listeners[0].getsockname()[1]
    context, known = ServerContext(archive), archive.stations.passwords
    pacing = Pacing(lambda logger: note_throttled(archive, logger, clock())) if is_paced else None
    return EmbeddedBroker(
        listeners[0], password_of, oversized, context, listeners[1:], known, pacing
    )


def checked_address(address: str) -> str:
    try:
        return str(IPv4Address(address))
    except ValueError:
        raise InputError(
            f"{address[:60]!r} is not an IPv4 address. Give --mqtt-address one of this computer's, "
            f"or {EVERYWHERE} for all of them."
        ) from None
