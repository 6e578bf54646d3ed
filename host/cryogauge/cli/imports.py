"""`import`."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.options import By, Home, station_names, who
from cryogauge.cli.read_options import (
    DateOrder,
    Decimal,
    Encoding,
    Missing,
    Sheet,
    TimeColumn,
    Zone,
)
from cryogauge.core.errors import InputError

app = typer.Typer()

# Rows come and go by the million, and at its usual pace the collector takes a third of the time.
_OBJECTS_A_COLLECTION = 100_000


def _repeatable(flag: str, metavar: str, text: str) -> object:
    return typer.Option(flag, metavar=metavar, help=f"{text} Repeatable.")


@app.command("import")
def import_(
    name: Annotated[
        str,
        typer.Option(
            "--station", metavar="S", help="Whose values they are.", autocompletion=station_names
        ),
    ],
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE...")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the mapping and what is new. Store nothing.")
    ] = False,
    map_: Annotated[
        list[str] | None, _repeatable("--map", "COLUMN=CHANNEL", "Such as Temp=air_temp_c.")
    ] = None,
    unit: Annotated[
        list[str] | None, _repeatable("--unit", "COLUMN=UNIT", "What the file's numbers are in.")
    ] = None,
    skip: Annotated[list[str] | None, _repeatable("--skip", "COLUMN", "Leave it out.")] = None,
    barometer: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|STATION[:CHANNEL]", help="Air pressure, for a logger with no vent."
        ),
    ] = None,
    zone: Zone = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    time_column: TimeColumn = None,
    missing: Missing = None,
    encoding: Encoding = None,
    list_: Annotated[bool, typer.Option("--list", help="List the station's imports.")] = False,
    undo: Annotated[int | None, typer.Option(metavar="ID", help="Take an import out.")] = None,
    by: By = None,
    home: Home = None,
) -> None:
    """Store files in the archive, all or none. What you settle is remembered for the station.

    Example: cryogauge import weather.csv field-book.xlsx --station tanana --dry-run
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.importing.checking import check_unless_served
    from cryogauge.service.importing.imports import (
        import_files,
        list_imports,
        refuse_unsettled,
        undo_import,
    )
    from cryogauge.service.importing.report import ImportChoices
    from cryogauge.service.importing.wording import imports_table, report_lines, warning_lines
    from cryogauge.service.stations import get_station

    if bool(files) + list_ + (undo is not None) != 1 or (dry_run and not files):
        raise InputError("Give files to import, or else --list, or else --undo ID.")
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    with open_archive(home) as archive:
        station = get_station(archive, name)
        local_zone = station.settings.zone
        if list_:
            print(*imports_table(list_imports(archive, station)[::-1], local_zone), sep="\n")
            return
        if undo is not None:
            undone = undo_import(archive, station, undo, who=who(by))
            print(f"Undid import {undo}: {undone.file}.")
        else:
            is_file = barometer is not None and os.path.isfile(barometer)
            choices = ImportChoices(
                zone=zone,
                date_order=date_order,
                decimal=decimal,
                sheet=sheet,
                time_column=time_column,
                missing=missing or [],
                encoding=encoding,
                map=map_ or [],
                unit=unit or [],
                skip=skip or [],
                barometer=None if is_file else barometer,
            )
            imports = import_files(
                archive,
                station,
                files or [],
                choices,
                barometer_file=Path(barometer) if barometer and is_file else None,
                dry_run=dry_run,
                who=who(by),
            )
            for one in imports:
                print(*report_lines(one, local_zone, dry_run), sep="\n", flush=True)
                sys.stderr.writelines(f"warning: {line}\n" for line in warning_lines(one))
            refuse_unsettled(imports)
        if not dry_run:
            check_unless_served(archive, station)
