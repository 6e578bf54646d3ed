"""`export`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from cryogauge.cli.options import Home, StationName
from cryogauge.formats.writers import NAMES

app = typer.Typer()

_FORMATS = f"One of {', '.join(NAMES)}. Default: by the suffix of --out, else csv."
_CHECKED = "Blank the numbers of suspect and failed values."
_SOURCES = "Add the file that each imported value came from."
_EVERY = "Means or totals by the station's clock."


@app.command()
def export(
    name: StationName,
    format_: Annotated[str | None, typer.Option("--format", metavar="F", help=_FORMATS)] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: standard output.")
    ] = None,
    channel: Annotated[list[str] | None, typer.Option(help="Only this one. Repeatable.")] = None,
    start: Annotated[str | None, typer.Option(help="From this local time.")] = None,
    end: Annotated[str | None, typer.Option(help="Up to, but not at, this local time.")] = None,
    checked: Annotated[bool, typer.Option("--checked", help=_CHECKED)] = False,
    every: Annotated[Literal["hour", "day"] | None, typer.Option(help=_EVERY)] = None,
    reasons: Annotated[bool, typer.Option("--reasons", help="Add each flag's reason.")] = False,
    sources: Annotated[bool, typer.Option("--sources", help=_SOURCES)] = False,
    home: Home = None,
) -> None:
    """Write a station's raw and derived series, with their flags.

    Example: cryogauge export tanana --channel ice_cm --start 2025-01-01 --out ice.csv
    """
    from cryogauge.service.export import export_file
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        station = get_station(archive, name)
        export_file(
            archive,
            station,
            out or sys.stdout.buffer,
            format_,
            channel or (),
            start,
            end,
            checked=checked,
            every=every,
            reasons=reasons,
            sources=sources,
        )
    if station.row.simulated:
        print(f"Station {station.name} is simulated.", file=sys.stderr)
