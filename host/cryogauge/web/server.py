"""Serves the console on a socket that is already listening."""

import signal
import socket
import threading
from contextlib import suppress
from ipaddress import ip_address

import uvicorn

from cryogauge.archive import Archive
from cryogauge.service.hosting.network_settings import ConsoleSettings
from cryogauge.web.app import Health, Queues, create_app
from cryogauge.web.exposure import Exposure
from cryogauge.web.tls import Renewal, Tls

CONSOLE_PORT = ConsoleSettings().port
MAX_HEADER_BYTES = 16_384


def console_url(listener: socket.socket, tls: Tls | None = None) -> str:
    address, port = listener.getsockname()[:2]
    host = f"[{address}]" if ":" in address else address
    if ip_address(address).is_unspecified:
        host = socket.gethostname().lower()
    return f"{'https' if tls else 'http'}://{host}:{port}/"


def console_server(
    archive: Archive,
    health: Health = dict,
    exposure: Exposure | None = None,
    tls: Tls | None = None,
    waiting: Queues = dict,
) -> uvicorn.Server:
    server = uvicorn.Server(
        uvicorn.Config(
            create_app(archive, health, exposure, waiting),
            log_config=None,
            access_log=False,  # A gateway's secret is in its path.
            lifespan="off",
            ws="none",
            http="h11",
            h11_max_incomplete_event_size=MAX_HEADER_BYTES,
            server_header=False,
            # Only a proxy on this computer is believed about whose request it passes on.
            proxy_headers=bool(exposure and exposure.public_url),
            forwarded_allow_ips=["127.0.0.1", "::1"],
            ssl_certfile=tls.certificate if tls else None,
            ssl_keyfile=tls.key if tls else None,
            timeout_graceful_shutdown=3,
        )
    )
    if tls:
        server.config.load()
        server.config.ssl.sni_callback = Renewal(tls)  # type: ignore[union-attr]
    return server


def serve_console(
    archive: Archive,
    listener: socket.socket,
    health: Health = dict,
    public_url: str | None = None,
    tls: Tls | None = None,
    waiting: Queues = dict,
) -> None:
    """Returns on Ctrl-C or SIGTERM, so that the caller can stop in good order."""
    exposure = Exposure(not ip_address(listener.getsockname()[0]).is_loopback, public_url)
    exposure.check(archive)
    if threading.current_thread() is threading.main_thread():
        # Uvicorn raises the signal again once it has stopped.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        console_server(archive, health, exposure, tls, waiting).run([listener])
