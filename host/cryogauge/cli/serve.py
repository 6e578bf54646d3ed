"""`init` and `serve`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.go_live import go_live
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
    port: Annotated[
        int | None,
        typer.Option(help="The console's port. 0 picks a free one.", show_default="8420"),
    ] = None,
    mqtt_port: Annotated[
        int | None,
        typer.Option(
            help="The broker's port, for TLS and plain MQTT alike. 0 picks a free one.",
            show_default="the one last used, else 1883",
        ),
    ] = None,
    mqtt_address: Annotated[
        str | None,
        typer.Option(help="Also let loggers in at this address, over TLS only. 0.0.0.0 is all."),
    ] = None,
    bind: Annotated[
        str | None,
        typer.Option(
            help="The console's address. Beyond loopback it needs users.", show_default="127.0.0.1"
        ),
    ] = None,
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

    After `cryogauge go-live`, its choices are the defaults.

    Example: cryogauge serve --port 8420 --mqtt-port 1883
    """
    import logging

    from cryogauge.web import launch

    def tell(home: Path, lines: list[str]) -> None:
        print(*lines, sep="\n", flush=True)
        print(f"Serving {home}. Stop with Ctrl-C.", file=sys.stderr)

    logging.basicConfig(format="%(asctime)s %(message)s")
    console = port, bind, public_url, tls_cert, tls_key
    launch.serve(home, launch.ServeOptions(*console, mqtt_port, mqtt_address), tell)


app.command()(go_live)
