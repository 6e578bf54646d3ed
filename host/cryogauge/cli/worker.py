"""`worker`."""

import sys
from typing import Annotated

import typer

from cryogauge.cli.options import Home

app = typer.Typer()


@app.command()
def worker(
    home: Home = None,
    name: Annotated[
        str | None,
        typer.Option(help="Its name in /healthz and /metrics.", show_default="this computer's"),
    ] = None,
) -> None:
    """Run one more worker beside `serve`, on a home with PostgreSQL and Mosquitto.

    Example: cryogauge worker --home /mnt/cryogauge --name north
    """
    import logging

    from cryogauge.service.hosting.working import run_worker

    logging.basicConfig(format="%(asctime)s %(message)s")
    run_worker(
        home, name, lambda name: print(f"Working as {name}. Stop with Ctrl-C.", file=sys.stderr)
    )
