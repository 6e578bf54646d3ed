"""`init` and `serve`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.options import Home

app = typer.Typer()


@app.command()
def init(home: Home = None) -> None:
    """Make a home for the archive. One that exists is left as it is.

    Example: cryogauge init --home ~/cryogauge
    """
    from cryogauge.service.home import open_archive

    with open_archive(home, create=True) as archive:
        print(archive.home)
        if not archive.stations.page(limit=1):
            print("Next: `cryogauge station add NAME`, then `cryogauge serve`.", file=sys.stderr)


@app.command()
def serve(
    home: Home = None,
    port: Annotated[int, typer.Option(help="The console's port. 0 picks a free one.")] = 8420,
    mqtt_port: Annotated[
        int | None,
        typer.Option(
            help="The broker's port, for TLS and plain MQTT alike. 0 picks a free one.",
            show_default="the one last used, else 1883",
        ),
    ] = None,
    mqtt_address: Annotated[
        str,
        typer.Option(help="Also let loggers in at this address, over TLS only. 0.0.0.0 is all."),
    ] = "127.0.0.1",
    bind: Annotated[
        str, typer.Option(help="The console's address. Beyond loopback it needs users.")
    ] = "127.0.0.1",
    public_url: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Where people open the console, as through a proxy. It needs users.",
            show_default="console_url in delivery.toml",
        ),
    ] = None,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve the console over HTTPS (PEM).")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its key, unless that is in the same file.")
    ] = None,
) -> None:
    """Run the broker, ingest, forecasts, alerts and console, on loopback unless told otherwise.

    Example: cryogauge serve --port 8420 --mqtt-port 1883
    """
    import logging

    from cryogauge.core.sockets import LOOPBACK, listen
    from cryogauge.service.home import open_archive
    from cryogauge.service.host import Host
    from cryogauge.web.exposure import planned_exposure
    from cryogauge.web.server import checked_tls, console_url, serve_console

    logging.basicConfig(format="%(asctime)s %(message)s")
    tls = checked_tls(tls_cert, tls_key)
    with open_archive(home, create=True) as archive:
        exposure = planned_exposure(archive, bind, public_url, has_tls=tls is not None)
    with (
        Host(home, mqtt_port=mqtt_port, mqtt_address=mqtt_address) as host,
        listen(port, "--port", bind) as listener,
    ):
        host.console_url = exposure.public_url or console_url(listener, tls)
        print(f"Console: {console_url(listener, tls)}")
        print(f"Broker: mqtt://{LOOPBACK}:{host.mqtt_port}")
        print(f"Loggers: mqtts://{mqtt_address}:{host.mqtt_port}", flush=True)
        if exposure.public_url:
            print(f"Public: {exposure.public_url}", flush=True)
        print(f"Serving {host.archive.home}. Stop with Ctrl-C.", file=sys.stderr)
        serve_console(host.archive, listener, host.health, exposure.public_url, tls)
