"""`station`: stations and their files, field readings, and corrections to their data."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.options import By, Home, StationName, who
from cryogauge.core.errors import InputError

GROUP = "station"
app = typer.Typer(
    help="Stations, their loggers and credentials.\n\nExample: cryogauge station add tanana",
    no_args_is_help=True,
)

Number = float | None


@app.command()
def add(
    what: Annotated[str, typer.Argument(metavar="FILE|NAME", help="A station file, or a name.")],
    title: Annotated[str | None, typer.Option(help="What people call it.")] = None,
    kind: Annotated[str | None, typer.Option(help="river (the default), lake or land.")] = None,
    latitude: Annotated[Number, typer.Option(help="Degrees north.")] = None,
    longitude: Annotated[Number, typer.Option(help="Degrees east.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Such as America/Anchorage.")] = None,
    mean_depth_m: Annotated[Number, typer.Option(help="Of the water.")] = None,
    logger: Annotated[str | None, typer.Option(help="Its logger's name, if another.")] = None,
    home: Home = None,
) -> None:
    """Add a station, with a logger and its password.

    Example: cryogauge station add tanana --latitude 64.56 --longitude -149.09
    --timezone America/Anchorage
    """
    from cryogauge.formats.text import read_text
    from cryogauge.formats.toml import MAX_BYTES
    from cryogauge.service.home import open_archive
    from cryogauge.service.station_file import parse_station_file, starter_file
    from cryogauge.service.stations import add_station

    given = {"title": title, "kind": kind, "timezone": timezone, "mean_depth_m": mean_depth_m}
    given |= {"latitude": latitude, "longitude": longitude}
    if what.lower().endswith(".toml") or Path(what).name != what or Path(what).is_file():
        if any(value is not None for value in given.values()):
            raise InputError(f"{what}: a file says all about its station. Put the options in it.")
        text = read_text(Path(what), MAX_BYTES)
        parse_station_file(text, what)
    else:
        text = starter_file(what, **given)
    with open_archive(home, create=True) as archive:
        name = add_station(archive, text, what, logger=logger).name
    print(f"Added station {name}.")
    print(
        f"Its logger's password: `cryogauge station show {name} --credentials`.\n"
        f"To edit it: `cryogauge station show {name} --file > {name}.toml`, "
        f"then `cryogauge station update {name}.toml`.",
        file=sys.stderr,
    )


@app.command()
def update(file: Path, by: By = None, home: Home = None) -> None:
    """Replace the file of the station that FILE names, and recompute what follows from it.

    Example: cryogauge station update tanana.toml
    """
    from cryogauge.formats.text import read_text
    from cryogauge.formats.toml import MAX_BYTES
    from cryogauge.service.correcting.corrections import replace_station_file
    from cryogauge.service.home import open_archive

    with open_archive(home) as archive:
        text = read_text(file, MAX_BYTES)
        station = replace_station_file(archive, text, str(file), who=who(by))
    print(f"Updated station {station.name}.")


@app.command("list")
def list_(home: Home = None) -> None:
    """List the stations.

    Example: cryogauge station list --home ~/cryogauge
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.report import stations_table
    from cryogauge.service.stations import list_stations

    with open_archive(home) as archive:
        print(*stations_table(archive, list_stations(archive)), sep="\n")


@app.command()
def show(
    name: StationName,
    file: Annotated[bool, typer.Option("--file", help="Print its station file instead.")] = False,
    credentials: Annotated[
        bool, typer.Option("--credentials", help="Print its loggers' passwords instead.")
    ] = False,
    webhook: Annotated[
        bool,
        typer.Option("--webhook", help="Print the secret path for satellite messages instead."),
    ] = False,
    home: Home = None,
) -> None:
    """Show a station's latest values, gaps, rejects, events and alerts.

    Example: cryogauge station show tanana
    """
    from cryogauge.service.home import open_archive
    from cryogauge.service.loggers.satellite import webhook_path
    from cryogauge.service.loggers.updates import update_state
    from cryogauge.service.report import credentials_table, station_report
    from cryogauge.service.stations import get_station
    from cryogauge.service.upkeep import catch_up

    with open_archive(home) as archive:
        station = get_station(archive, name)
        if file:
            sys.stdout.buffer.write(station.row.file.encode())
        elif credentials:
            print(*credentials_table(archive, station), sep="\n")
        elif webhook:
            print(webhook_path(archive, station))
        else:
            catch_up(archive, station)
            print(*station_report(archive, station), sep="\n")
            if update := update_state(archive, station):
                print(f"\n{update}")


@app.command()
def reading(
    name: StationName,
    ice_cm: Annotated[Number, typer.Option(help="Total thickness, beside the probe.")] = None,
    surface_offset_cm: Annotated[
        Number, typer.Option(help="Of the ice surface above the top of the probe's electrodes.")
    ] = None,
    white_ice_cm: Annotated[Number, typer.Option(help="The white part of the total.")] = None,
    slush_cm: Annotated[Number, typer.Option(help="Slush on the ice.")] = None,
    snow_cm: Annotated[Number, typer.Option(help="Snow depth.")] = None,
    stage_m: Annotated[Number, typer.Option(help="From the staff gauge.")] = None,
    ice_cover_pct: Annotated[
        Number, typer.Option(help="How much of the river has ice. 0 is open water.")
    ] = None,
    ice_front_m: Annotated[
        Number, typer.Option(help="The chainage of the cover's upstream edge, on the reach.")
    ] = None,
    gauging: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Notes of a gauging through the ice: see `calc ice-gauging`."
        ),
    ] = None,
    discharge_m3s: Annotated[Number, typer.Option(help="As gauged, in place of notes.")] = None,
    flow_area_m2: Annotated[Number, typer.Option(help="Under the ice, in place of notes.")] = None,
    float_depth_m: Annotated[
        Number, typer.Option(help="How far the cover raises the stage by floating.")
    ] = None,
    sediment_mgl: Annotated[Number, typer.Option(help="In a water sample, in mg/L.")] = None,
    turbidity_ntu: Annotated[
        Number, typer.Option(help="When the sample was taken. Default: the sensor's.")
    ] = None,
    turbidity_fnu: Annotated[Number, typer.Option(help="The same, for a sensor in FNU.")] = None,
    sample_discharge_m3s: Annotated[
        Number, typer.Option(help="When the sample was taken. Default: the station's.")
    ] = None,
    frost_depth_cm: Annotated[
        Number, typer.Option(help="To the base of the frozen ground. 0 when it is gone.")
    ] = None,
    thaw_depth_cm: Annotated[Number, typer.Option(help="Probed, to the frozen ground.")] = None,
    well_level_m: Annotated[Number, typer.Option(help="Of the water in a well.")] = None,
    time: Annotated[
        str | None, typer.Option(help="Local time. A date alone means noon. Default: now.")
    ] = None,
    method: Annotated[str, typer.Option(help="auger, hot_wire or manual.")] = "auger",
    note: str = "",
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Take back all that was entered for --time.")
    ] = False,
    by: By = None,
    home: Home = None,
) -> None:
    """Enter what was measured on site.

    Example: cryogauge station reading tanana --ice-cm 42 --snow-cm 11 --time 2025-01-14T13:30
    """
    from cryogauge.formats.text import read_text
    from cryogauge.service.correcting.corrections import enter_readings, withdraw_readings
    from cryogauge.service.correcting.gaugings import parse_notes
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    given = {"ice_cm": ice_cm, "surface_offset_cm": surface_offset_cm, "stage_m": stage_m}
    given |= {"white_ice_cm": white_ice_cm, "slush_cm": slush_cm, "snow_cm": snow_cm}
    given |= {"ice_cover_pct": ice_cover_pct, "ice_front_m": ice_front_m}
    given |= {"discharge_m3s": discharge_m3s, "flow_area_m2": flow_area_m2}
    given |= {"float_depth_m": float_depth_m, "well_level_m": well_level_m}
    given |= {"sediment_mgl": sediment_mgl, "sample_discharge_m3s": sample_discharge_m3s}
    given |= {"turbidity_ntu": turbidity_ntu, "turbidity_fnu": turbidity_fnu}
    given |= {"frost_depth_cm": frost_depth_cm, "thaw_depth_cm": thaw_depth_cm}
    values = {variable: value for variable, value in given.items() if value is not None}
    notes = parse_notes(read_text(gauging), str(gauging)) if gauging else None
    if withdraw and (values or notes or not time):
        raise InputError("--withdraw takes back a whole visit. Give its --time, and no reading.")
    if not (values or notes or withdraw):
        raise InputError("There is no reading to store. Give one, such as --ice-cm 42.")
    with open_archive(home) as archive:
        station = get_station(archive, name)
        if withdraw and time:
            print(withdraw_readings(archive, station, time, who=who(by)))
        else:
            visit = (values, time, method, note)
            print(enter_readings(archive, station, *visit, who=who(by), notes=notes))


@app.command()
def override(
    name: StationName,
    channel: str,
    flag: Annotated[str, typer.Argument(help="pass, suspect or fail.")],
    start: Annotated[str, typer.Option("--from", help="Local time.")],
    reason: Annotated[str, typer.Option(help="Why. It is shown with each value.")],
    end: Annotated[
        str | None, typer.Option("--to", help="Included; a date means all that day. Default: now.")
    ] = None,
    by: By = None,
    home: Home = None,
) -> None:
    """Give a channel's values a flag of your own for a period.

    Example: cryogauge station override tanana stage_m fail --from 2025-01-12
    --reason "sensor lifted"
    """
    from cryogauge.service.correcting.correction_text import parse_flag, parse_period
    from cryogauge.service.correcting.overrides import describe_override, override_flag
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        station = get_station(archive, name)
        period = parse_period(station, start, end)
        made = override_flag(
            archive, station, channel, *period, parse_flag(flag), reason, who=who(by)
        )
    print(f"Override {made.id}: {describe_override(station, made)}")
    print(f"To undo it: `cryogauge station undo {name} {made.id}`.", file=sys.stderr)


@app.command()
def undo(
    name: StationName,
    number: Annotated[int, typer.Argument(metavar="OVERRIDE")],
    by: By = None,
    home: Home = None,
) -> None:
    """Undo an override.

    Example: cryogauge station undo tanana 3
    """
    from cryogauge.service.correcting.overrides import undo_override
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        undo_override(archive, get_station(archive, name), number, who=who(by))
    print(f"Undid override {number}.")


@app.command()
def overrides(name: StationName, home: Home = None) -> None:
    """List a station's overrides.

    Example: cryogauge station overrides tanana
    """
    from cryogauge.service.correcting.correction_text import overrides_table
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        print(*overrides_table(archive, get_station(archive, name)), sep="\n")


@app.command()
def calibrate(
    name: StationName,
    method: Annotated[str, typer.Argument(help="Such as pyranometer.")],
    since: Annotated[str, typer.Option(help="Local time from which it holds.")],
    settings: Annotated[
        list[str] | None, typer.Argument(metavar="SETTING=VALUE...", help="Only those that change.")
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="For a rating: stage_m, with discharge_m3s, area_m2, top_width_m."
        ),
    ] = None,
    by: By = None,
    home: Home = None,
) -> None:
    """Add a dated calibration to the station file, and recompute what follows from it.

    Example: cryogauge station calibrate tanana current_loop at_20_ma=10.2 --since 2025-01-14
    """
    from cryogauge.core.times import parse_time
    from cryogauge.service.correcting.correction_text import parse_settings
    from cryogauge.service.correcting.corrections import add_calibration
    from cryogauge.service.correcting.gaugings import rating_settings
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    changes = parse_settings(settings or ())
    if table:
        changes = rating_settings(table, are_gaugings=bool(changes.get("fit"))) | changes
    if not changes:
        raise InputError("Nothing changes. Give a setting, like at_20_ma=10.2.")
    with open_archive(home) as archive:
        station = get_station(archive, name)
        since_s = parse_time(since, station.settings.zone, "--since")
        changed = add_calibration(archive, station, method, since_s, changes, who=who(by))
    print(changed.row.file.removeprefix(station.row.file).strip())
    print(
        f"If you keep a copy of the file: `cryogauge station show {name} --file`.", file=sys.stderr
    )


@app.command()
def checks(name: StationName, home: Home = None) -> None:
    """List the quality checks in force on each channel.

    Example: cryogauge station checks tanana
    """
    from cryogauge.service.correcting.correction_text import checks_table
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        print(*checks_table(archive, get_station(archive, name)), sep="\n")


@app.command()
def changes(name: StationName, home: Home = None) -> None:
    """Show who changed what, oldest first.

    Example: cryogauge station changes tanana
    """
    from cryogauge.service.correcting.correction_text import change_lines
    from cryogauge.service.home import open_archive
    from cryogauge.service.stations import get_station

    with open_archive(home) as archive:
        print(*change_lines(archive, get_station(archive, name)), sep="\n")
