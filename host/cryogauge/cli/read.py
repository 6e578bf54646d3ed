"""`read`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.read_options import (
    DateOrder,
    Decimal,
    Encoding,
    Missing,
    Sheet,
    TimeColumn,
    Zone,
)

app = typer.Typer()


@app.command()
def read(
    path: Annotated[Path, typer.Argument(metavar="FILE", readable=False)],
    zone: Zone = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    time_column: TimeColumn = None,
    missing: Missing = None,
    encoding: Encoding = None,
) -> None:
    """Show a logger's or an agency's file, or any table, as CSV with a row for each value.

    Example: cryogauge read logger.dat --zone America/Anchorage
    """
    from cryogauge.formats.listing import read_file

    listing = read_file(
        path,
        zone=zone,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
        time_column=time_column,
        missing=missing or (),
        encoding=encoding,
    )
    sys.stdout.writelines(listing.csv())
