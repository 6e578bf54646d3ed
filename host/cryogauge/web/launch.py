"""What `serve` runs: the host and its console, as the options say, or else as `host.toml` does."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cryogauge.core.sockets import LOOPBACK, listen
from cryogauge.formats.text import warn
from cryogauge.service.host import Host
from cryogauge.service.hosting.network_settings import BrokerSettings
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.starting import open_to_serve
from cryogauge.service.loggers.identity import served_port, warn_of_lost_keys
from cryogauge.web.exposure import planned_exposure
from cryogauge.web.server import console_url, serve_console
from cryogauge.web.tls import checked_tls, standing_tls


@dataclass(frozen=True)
class ServeOptions:
    port: int | None = None
    bind: str | None = None
    public_url: str | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    mqtt_port: int | None = None
    mqtt_address: str | None = None


def serve(
    home: Path | None, options: ServeOptions, on_ready: Callable[[Path, list[str]], None]
) -> None:
    """Until Ctrl-C or SIGTERM. `on_ready` is told the home, and where each part is."""
    tls = checked_tls(options.tls_cert, options.tls_key)
    with open_to_serve(home) as archive:
        warn_of_lost_keys(archive)
        settings = read_host_settings(archive.home)
        broker, console = settings.broker, settings.console
        tls, bind = tls or standing_tls(archive, console), options.bind or console.address
        url = console.public_url if options.public_url is None else options.public_url
        public_url = planned_exposure(archive, bind, url, has_tls=tls is not None).public_url
    if broker.kind == "mosquitto" and (options.mqtt_port, options.mqtt_address) != (None, None):
        warn("--mqtt-port and --mqtt-address cannot move Mosquitto. Give them to `go-live`")
    with (
        Host(home, mqtt_port=options.mqtt_port, mqtt_address=options.mqtt_address) as host,
        listen(console.port if options.port is None else options.port, "--port", bind) as listener,
    ):
        lines = [f"Public: {public_url}"] if public_url else []
        own_url = console_url(listener, tls)
        if public_url is None and console.name and bind == console.address:
            own_url = public_url = console.url(listener.getsockname()[1], tls is not None)
        host.console_url = public_url or own_url
        lines = [f"Console: {own_url}", *_broker_lines(host, broker, options), *lines]
        on_ready(host.archive.home, lines)
        serve_console(host.archive, listener, host.health, public_url, tls, host.waiting)


def _broker_lines(host: Host, broker: BrokerSettings, options: ServeOptions) -> list[str]:
    address = broker.name or broker.address
    if broker.kind == "mosquitto":
        return [
            f"Broker: Mosquitto at {broker.mosquitto.host}:{broker.mosquitto.port}",
            f"Loggers: mqtts://{address}:{served_port(host.archive.home)}",
        ]
    return [
        f"Broker: mqtt://{LOOPBACK}:{host.mqtt_port}",
        f"Loggers: mqtts://{options.mqtt_address or address}:{host.mqtt_port}",
    ]
