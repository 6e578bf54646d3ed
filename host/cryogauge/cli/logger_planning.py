"""`logger example`, `check` and `battery`: the commands that need neither a board nor a home."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()

File = Annotated[Path, typer.Argument(help="A station file.")]


@app.command()
def example(
    name: Annotated[
        str,
        typer.Argument(help="ice-road, river-gauge, snow-station, glacier-river or frozen-ground."),
    ] = "ice-road",
) -> None:
    """Print a station file to start from.

    Example: cryogauge logger example ice-road > ice-road.toml
    """
    from cryogauge.service.loggers.planning import example_file

    print(example_file(name), end="")


@app.command()
def check(file: File) -> None:
    """Check a station file, and show its wiring and how many days the board holds.

    Example: cryogauge logger check ice-road.toml
    """
    from cryogauge.formats.text import read_text
    from cryogauge.service.loggers.planning import describe_logger

    print("\n".join(describe_logger(read_text(file), str(file))))


@app.command()
def battery(file: File) -> None:
    """Estimate battery life, by running the station's firmware on a virtual board.

    Example: cryogauge logger battery ice-road.toml
    """
    from cryogauge.formats.text import read_text
    from cryogauge.service.loggers.planning import battery_life

    print("\n".join(battery_life(read_text(file), str(file)).lines()))
