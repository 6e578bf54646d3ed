"""Adding, finding and changing stations."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from cryogauge.alerts.rule import Rule
from cryogauge.alerts.rules.forecast import STALE_AFTER_S
from cryogauge.archive import Archive
from cryogauge.archive.stations import Logger, StationRow
from cryogauge.core.errors import InputError
from cryogauge.core.times import duration, wall_clock_s
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.formats.toml_lines import line_of
from cryogauge.quality.derive import derive_again
from cryogauge.service.alerting.rule_checks import channels_given, check_rules
from cryogauge.service.rivers.stored_reaches import chainage_on, stored_reach
from cryogauge.service.station_file import StationFile, check_name, parse_station_file


class UnknownStationError(InputError):
    pass


@dataclass(frozen=True)
class Station:
    """A station as it was in the archive when it was fetched."""

    row: StationRow

    @property
    def id(self) -> int:
        return self.row.id

    @property
    def name(self) -> str:
        return self.row.name

    @property
    def settings(self) -> StationFile:
        return parse_station_file(self.row.file, f"the file of station {self.name}")

    @property
    def outline(self) -> StationFile:
        """The settings, or bare defaults: one unreadable file must not hide a whole list."""
        try:
            return self.settings
        except InputError:
            return StationFile(name=self.name)

    def now_s(self) -> int:
        """A replayed station lives by its own clock, which stops where the replay did."""
        return wall_clock_s() if self.row.clock_s is None else self.row.clock_s


def get_station(archive: Archive, name: str) -> Station:
    if name.isascii() and (row := archive.stations.find(name)):
        return Station(row)
    meant = closest(name, [row.name for row in archive.stations.page()])
    cure = f"Did you mean {meant}?" if meant else "See `cryogauge station list`, or add it."
    raise UnknownStationError(f"There is no station {quoted(name)}. {cure}")


def weather_station(archive: Archive, name: str, for_simulated: bool) -> Station:
    """One whose weather another station borrows."""
    station = _lender(archive, name, for_simulated)
    if station.settings.elevation_m is None:
        raise InputError(f"Station {name} has no elevation_m, which its weather needs. Add it.")
    return station


def other_station(archive: Archive, station: Station, name: str | None) -> Station:
    """One whose record a station's forecast uses. With no name, it is the station itself."""
    if name is None or name == station.name:
        return station
    return _lender(archive, name, station.row.simulated)


def _lender(archive: Archive, name: str, for_simulated: bool) -> Station:
    station = get_station(archive, name)
    if station.row.simulated and not for_simulated:
        raise InputError(f"Station {name} is simulated. Name a real one.")
    return station


def list_stations(archive: Archive, after: str = "", limit: int | None = None) -> list[Station]:
    return [Station(row) for row in archive.stations.page(after, limit)]


def problems(archive: Archive, station: Station) -> dict[str, str]:
    """What the host has failed to do for a station, or cannot do, by the part concerned."""
    return problems_from(
        station,
        archive.stations.problems(station.id),
        recorded_channels(archive, station),
        archive.forecasts.last_issued_s(station.id),
    )


def problems_from(
    station: Station, stored: dict[str, str], recorded: list[str], issued_s: int | None
) -> dict[str, str]:
    """The same, given its stored problems, its raw channels and when it was last forecast."""
    try:
        settings = station.settings
    except InputError as error:
        return {"station file": str(error)}
    found = dict(stored)
    if recorded and (unmet := settings.unmet(recorded)):
        found["station file"] = unmet[0].upper() + unmet[1:]
    is_stale = issued_s is None or station.now_s() - issued_s > STALE_AFTER_S
    if recorded and is_stale and any(not rule.measured for rule in settings.rules):
        lack = "The first forecast is still to come, so there is none"
        if issued_s is not None:
            lack = "There is no recent forecast"
        found.setdefault("forecast", f"{lack} for the rules to judge.")
    return found


def recorded_channels(archive: Archive, station: Station) -> list[str]:
    return [row.name for row in archive.series.channels(station.id) if not row.derived]


def neighbour_fault(archive: Archive, simulated: bool, name: str, rule: Rule) -> str | None:
    """Why a rule at a real or `simulated` station cannot read the one of that name."""
    if not (row := name.isascii() and name.isprintable() and archive.stations.find(name)):
        meant = closest(name, [row.name for row in archive.stations.page()])
        return f"does not exist. {f'Did you mean {meant}?' if meant else 'Add that one first.'}"
    if row.simulated and not simulated:
        return "is simulated. Name a real one."
    other = Station(row)
    logger, given = (
        other.outline.logger,
        channels_given(other.outline, recorded_channels(archive, other)),
    )
    if given is not None and rule.subject not in given:
        return f"has no channel {rule.subject}. Give it a sensor or a calibration with that output."
    if logger and rule.reach_s is not None and rule.reach_s < logger.sample_every_s:
        return f"samples only every {duration(logger.sample_every_s)}. Lengthen within_hours."
    return None


def _checked(
    archive: Archive, text: str, source: str, simulated: bool, recorded: Sequence[str] = ()
) -> StationFile:
    settings, beside = (
        parse_station_file(text, source),
        partial(neighbour_fault, archive, simulated),
    )
    check_rules(settings, settings.alerts, recorded, beside, text, source)
    if reach := settings.reach:
        with _blamed_on(("reach",), text, source):
            chainage_on(stored_reach(archive.home, reach.name), reach)
            if reach.discharge_from not in (None, settings.name):
                get_station(archive, reach.discharge_from or "")
    if settings.runoff and settings.runoff.weather_from not in (None, settings.name):
        with _blamed_on(("runoff", "weather_from"), text, source):
            weather_station(archive, settings.runoff.weather_from or "", simulated)
    for key, name in settings.lake_sources.items():
        with _blamed_on(key, text, source):
            lender = _lender(archive, name, simulated)
            if key[1] == "inflow_from" and not lender.settings.runoff:
                raise InputError(f"Station {name} forecasts no flow. Add [runoff] to its file.")
    planned = [name for name, _ in settings.logger.layout] if settings.logger else []
    if (planned or recorded) and (unmet := settings.unmet([*planned, *recorded])):
        warn(f"{source}: {unmet}")
    return settings


@contextmanager
def _blamed_on(key: tuple[str, ...], text: str, source: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        line = line_of(text.replace("\r\n", "\n").lstrip("\ufeff"), key)
        raise InputError(f"{source}{f', line {line}' if line else ''}: {error}") from None


def add_station(
    archive: Archive,
    text: str,
    source: str = "the station file",
    *,
    logger: str | None = None,
    simulated: bool = False,
    clock_s: int | None = None,
) -> Station:
    """Add a station and its first logger. One with a `clock_s` is replayed, from that time."""
    name = _checked(archive, text, source, simulated).name
    with archive.transaction():
        if taken := archive.stations.name_like(name):
            raise InputError(
                f"{source}: there is already a station {taken}. Choose another name, "
                "or change that one with `cryogauge station update FILE`."
            )
        now_s = wall_clock_s() if clock_s is None else clock_s
        archive.stations.add(name, text, now_s, simulated, clock_s)
        station = get_station(archive, name)
        add_logger(archive, station, logger or name)
    return station


def refuse_real(archive: Archive, name: str) -> None:
    if (old := archive.stations.find(name)) and not old.simulated:
        raise InputError(
            f"{archive.home}: has a real station named {name}, which a replay would "
            "overwrite. Give another --home."
        )


def start_replay(archive: Archive, text: str, clock_s: int) -> Station:
    """Make a simulated station afresh. A real one of that name is never touched."""
    name = parse_station_file(text, "the replay's station file").name
    with archive.transaction():
        refuse_real(archive, name)
        if old := archive.stations.find(name):
            archive.stations.delete(old.id)
        return add_station(archive, text, simulated=True, clock_s=clock_s)


def update_station(archive: Archive, text: str, source: str = "the station file") -> Station:
    """Replace the file of the station that it names. Derived series follow; see `catch_up`."""
    known = get_station(archive, parse_station_file(text, source).name)
    new = _checked(archive, text, source, known.row.simulated, recorded_channels(archive, known))
    with archive.transaction():
        station = get_station(archive, new.name)
        try:
            recompute = station.settings.chain.recipe != new.chain.recipe
        except InputError:
            recompute = True
        archive.stations.update(
            station.id, file=text, changed=True, edition=station.row.edition + 1
        )
        if recompute:
            derive_again(archive, station.id)
        return get_station(archive, new.name)


def add_logger(archive: Archive, station: Station, name: str) -> Logger:
    try:
        check_name(name)
    except ValueError as error:
        raise InputError(f"{error}.") from None
    with archive.transaction():
        if archive.stations.logger(name):
            raise InputError(f"There is already a logger {name}. Name this one with --logger.")
        archive.stations.add_logger(station.id, name, secrets.token_hex(16))
        return archive.stations.loggers(station.id)[-1]


def credentials(archive: Archive, station: Station) -> Logger:
    """The MQTT user name and password of the station's first logger."""
    return archive.stations.loggers(station.id)[0]
