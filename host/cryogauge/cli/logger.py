"""`logger deploy`, `update`, `status`, `test`, `download` and `emulate`."""

import signal
import sys
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cryogauge.cli import logger_access, logger_planning
from cryogauge.cli.options import Home, who
from cryogauge.cli.progress import progress_bar
from cryogauge.core.errors import InputError

if TYPE_CHECKING:
    from cryogauge.field.visit import Connection

GROUP = "logger"
app = typer.Typer(
    help="Plan a logger, and work on its board over a cable."
    "\n\nExample: cryogauge logger emulate --days 30",
    no_args_is_help=True,
)
app.add_typer(logger_planning.app)
app.add_typer(logger_access.app)

DEAD_SENSOR_STATUS = 1

What = Annotated[
    str, typer.Argument(metavar="STATION|FILE", help="A station's name, or its station file.")
]
Port = Annotated[
    str | None,
    typer.Option("--port", metavar="PORT", help="Its serial port. Default: the one board on USB."),
]
Wait = Annotated[
    int,
    typer.Option(
        min=0,
        metavar="SECONDS",
        help="Wait this long for a sleeping ESP32 to wake, before resetting it.",
    ),
]
Timeout = Annotated[
    int,
    typer.Option(min=0, metavar="SECONDS", help="To wait for the first record. 0 does not wait."),
]
Channels = list[str] | None


@app.command()
def deploy(
    what: What,
    port: Port = None,
    image: Annotated[
        Path | None, typer.Option(metavar="FILE", help="MicroPython to flash first: .bin or .uf2.")
    ] = None,
    drive: Annotated[
        Path | None, typer.Option(metavar="DIR", help="An RP2's bootloader drive, if not found.")
    ] = None,
    wipe: Annotated[
        bool, typer.Option("--wipe", help="Start a new journal, after downloading the old one.")
    ] = False,
    timeout: Timeout = 120,
    wait: Wait = 0,
    home: Home = None,
) -> None:
    """Install a station's firmware and settings on a board, and wait for its first record.

    Example: cryogauge logger deploy ice-road.toml --port /dev/ttyUSB0
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers import deploy as service

    text = service.read_station(what)
    with open_archive(home, create=text is not None) as archive, progress_bar("Copying") as show:
        station = service.station_for(archive, what, text, who=who())
        choices = service.Choices(wipe, image, drive, timeout)
        outcome = service.deploy(archive, station, _connection(port, wait), choices, show)
    print(outcome)


@app.command()
def update(
    what: What,
    port: Annotated[
        str | None,
        typer.Option("--port", metavar="PORT", help="Update by this cable, not over its link."),
    ] = None,
    timeout: Timeout = 120,
    wait: Wait = 0,
    home: Home = None,
) -> None:
    """Give a logger this release and its station's settings. It keeps its journal.

    Example: cryogauge logger update tanana
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers import deploy as service
    from cryogauge.service.loggers.updates import queue_update

    text = service.read_station(what)
    with open_archive(home) as archive:
        station = service.station_for(archive, what, text, who=who(), add=False)
        if port is None:
            print(queue_update(archive, station))
            return
        with progress_bar("Copying") as show:
            choices = service.Choices(timeout_s=timeout, only_update=True)
            outcome = service.deploy(archive, station, _connection(port, wait), choices, show)
    print(outcome)


@app.command()
def status(
    port: Port = None,
    set_clock: Annotated[
        bool, typer.Option("--set-clock", help="Then set its clock by this computer's.")
    ] = False,
    wait: Wait = 0,
    home: Annotated[Path | None, typer.Option("--home", hidden=True)] = None,
) -> None:
    """Show a board's release, clock, battery, journal and last events.

    Example: cryogauge logger status --port /dev/ttyUSB0 --set-clock
    """
    from cryogauge.service.loggers.logger_status import status as read_status

    print(*read_status(_connection(port, wait), set_clock=set_clock), sep="\n")


@app.command()
def test(
    port: Port = None,
    count: Annotated[int, typer.Option(min=1, help="How many times to read them.")] = 1,
    wait: Wait = 0,
    home: Home = None,
) -> None:
    """Read every sensor now, and record nothing. The status is 1 if one has failed.

    Example: cryogauge logger test --port /dev/ttyUSB0 --count 3
    """
    from cryogauge.service.loggers.live_readings import live_readings

    with closing(live_readings(_connection(port, wait), home, count)) as rounds:
        for readings in rounds:
            print(*readings.lines, sep="\n", flush=True)
    if readings.failed:
        raise typer.Exit(DEAD_SENSOR_STATUS)


@app.command()
def download(
    port: Port = None,
    card: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Read a logger's card instead.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Add to this CSV instead of the archive.")
    ] = None,
    wait: Wait = 0,
    home: Home = None,
) -> None:
    """Copy a logger's journal. It takes up where it left off, and deletes nothing.

    Example: cryogauge logger download --port /dev/ttyUSB0 --out winter.csv
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers import download as service
    from cryogauge.service.loggers.download_file import Table

    if port and card:
        raise InputError("--port and --card name two sources. Give one of them.")

    def copy(folder: Path) -> service.Copy:
        if card:
            return service.copy_of_card(card)
        with progress_bar("Downloading") as show:
            return service.copy_of_board(_connection(port, wait), folder, show)

    if out:
        table = Table(out)
        print(table.add(copy(table.copies)))
        return
    with open_archive(home) as archive:
        stored = service.store_copy(archive, copy(archive.home / service.FOLDER))
    print("\n".join(map(str, stored)) or "The journal has no records yet.")


@app.command()
def emulate(
    days: Annotated[
        int | None, typer.Option(metavar="N", help="Start as an ice station with N days logged.")
    ] = None,
    board: Annotated[str, typer.Option(help="esp32 or rp2.")] = "esp32",
    unplug: Annotated[
        Channels, typer.Option(metavar="CHANNEL", help="Disconnect this channel's sensor.")
    ] = None,
    short: Annotated[
        Channels, typer.Option(metavar="CHANNEL", help="Short this channel's sensor.")
    ] = None,
    service_pin: Annotated[
        bool, typer.Option("--service-pin", help="Hold its service pin low.")
    ] = False,
    home: Annotated[Path | None, typer.Option("--home", hidden=True)] = None,
) -> None:
    """Start a simulated board, print its port, and run until stopped.

    Example: cryogauge logger emulate --days 30
    """
    from cryogauge.service.loggers.emulation import emulator

    _stop_on_signals()
    faults = dict.fromkeys(unplug or (), "unplugged") | dict.fromkeys(short or (), "shorted")
    with suppress(KeyboardInterrupt):
        with progress_bar("Simulating its past") as show:
            # A script that reads both streams as one must still find the port first.
            bar = show if sys.stderr.isatty() else lambda *_: None
            made = emulator(board, days, faults=faults, service_pin_held=service_pin, progress=bar)
        with made as running:
            print(running.port, flush=True)
            _tell(f"A simulated {board} is on {running.port}. Stop it with Ctrl-C.")
            running.wait()


def _connection(port: str | None, wait_s: int) -> "Connection":
    from cryogauge.field.visit import Connection

    _stop_on_signals()
    return Connection(port, wait_s, _tell)


def _stop_on_signals() -> None:
    """As Ctrl-C does, so that the board is left in order."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)


def _tell(message: str) -> None:
    print(message, file=sys.stderr)
