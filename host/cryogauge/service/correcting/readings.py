"""Field readings, checked before they are believed."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FieldReading
from cryogauge.core.times import HOUR_S, local, parse_time
from cryogauge.core.units import amount
from cryogauge.formats.text import warn
from cryogauge.models.river.discharge.gauging import Hole
from cryogauge.models.sediment.quantities import MOST_MGL, MOST_TURBIDITY
from cryogauge.quality.derive import derive_again
from cryogauge.quality.ice_surface import PAIR_WITHIN_S
from cryogauge.quality.methods.ice_probe import IceProbe
from cryogauge.service.rivers.members import forecast_anew
from cryogauge.service.stations import Station, list_stations

POSSIBLE = {
    "ice_cm": (0, 1000),
    "white_ice_cm": (0, 1000),
    "slush_cm": (0, 1000),
    "snow_cm": (0, 2000),
    "surface_offset_cm": (-300, 300),
    "stage_m": (-500, 9000),
    "ice_cover_pct": (0, 100),
    "ice_front_m": (-10_000_000, 10_000_000),
    "discharge_m3s": (0, 500_000),
    "float_depth_m": (0, 30),
    "flow_area_m2": (0, 1_000_000),
    "sediment_mgl": (0, MOST_MGL),
    "turbidity_ntu": (0, MOST_TURBIDITY),
    "turbidity_fnu": (0, MOST_TURBIDITY),
    "sample_discharge_m3s": (0, 500_000),
    "frost_depth_cm": (0, 2000),
    "thaw_depth_cm": (0, 2000),
    "well_level_m": (-2000, 9000),
}
METHODS = ("auger", "hot_wire", "manual")
_MAX_NOTE_LENGTH = 2000


def readings_of_visit(
    time_s: int, values: Mapping[str, float], method: str, note: str
) -> list[FieldReading]:
    """The method is that of the ice: snow and stage are read by eye."""
    return [
        FieldReading(time_s, name, value, method if name.endswith("ice_cm") else "manual", note)
        for name, value in values.items()
    ]


def visit_time_s(station: Station, time: str | None, what: str) -> int:
    """None is now. A date alone is its noon, or now if that is still to come."""
    if time is None:
        return station.now_s()
    time_s = parse_time(time, station.settings.zone, what)
    if len(time.strip()) <= len("2024-01-31"):
        return min(time_s + 12 * HOUR_S, max(time_s, station.now_s()))
    return time_s


def beside_probe(archive: Archive, station: Station, time_s: int) -> str:
    """Where the probe had the ice base when a reading was taken, as a sentence."""
    probes = [one for one in station.settings.calibrations if isinstance(one, IceProbe)]
    if not probes or probes[-1].measures == "total":
        return ""
    span_s = (time_s - PAIR_WITHIN_S, time_s + PAIR_WITHIN_S + 1)
    near = archive.series.read(station.id, probes[-1].base_output, *span_s)
    believed = [(abs(one.time_s - time_s), one.value) for one in near if one.trusted and one.value]
    if not believed:
        warn(
            "the probe has no unflagged value within 12 h of this reading, so it does not set the "
            "surface offset unless one arrives; --surface-offset-cm sets it directly"
        )
        return ""
    return f"The probe had the ice base at {min(believed)[1]:.1f} cm."


def add_readings(
    archive: Archive, station: Station, readings: Sequence[FieldReading], holes: Sequence[Hole] = ()
) -> None:
    """Store one visit's readings, all or none. Derived series follow; see `catch_up`."""
    check_readings(station, readings)
    with _changing(archive, station, {reading.time_s for reading in readings}):
        for time_s in (one.time_s for one in readings if one.variable == "discharge_m3s"):
            if archive.readings.put_holes(station.id, time_s, holes):
                archive.readings.remove(station.id, time_s, "flow_area_m2")
        for reading in readings:
            if archive.readings.put(station.id, reading):
                warn(f"this replaces the earlier reading of {reading.variable} at that time")


def remove_readings(archive: Archive, station: Station, readings: Sequence[FieldReading]) -> None:
    with _changing(archive, station, {reading.time_s for reading in readings}):
        for reading in readings:
            archive.readings.remove(station.id, reading.time_s, reading.variable)
            archive.readings.put_holes(station.id, reading.time_s, ())


@contextmanager
def _changing(archive: Archive, station: Station, times_s: Collection[int]) -> Iterator[None]:
    """Whatever those visits bore on before the change, or do after it, is derived again."""

    def note_their_reach() -> None:
        stored = archive.readings.of(station.id)
        for time_s in times_s:
            if visit := [one for one in stored if one.time_s == time_s]:
                derive_again(archive, station.id, station.settings.chain.reaches_back_s(visit))

    with archive.transaction():
        note_their_reach()
        yield
        note_their_reach()
        edition = archive.stations.get(station.id).edition
        archive.stations.update(station.id, edition=edition + 1)
        if reach := station.settings.reach:
            forecast_anew(archive, reach.name)
        for other in list_stations(archive):
            # Most files need not be parsed.
            if (
                station.name in other.row.file
                and station.name in other.outline.lake_sources.values()
            ):
                archive.stations.update(other.id, edition=other.row.edition + 1)


def check_readings(station: Station, readings: Sequence[FieldReading]) -> None:
    for reading in readings:
        _check(station, reading)
    values = {reading.variable: reading.value for reading in readings}
    if values.get("white_ice_cm", 0) > values.get("ice_cm", POSSIBLE["ice_cm"][1]):
        raise InputError("white_ice_cm is more than ice_cm. Give the total thickness as ice_cm.")
    if values.get("thaw_depth_cm", 0) > values.get("frost_depth_cm", POSSIBLE["thaw_depth_cm"][1]):
        warn("the thaw is below the frost's base. Unless there is permafrost, they are swapped")
    if "discharge_m3s" in values and not values.keys() & {
        "ice_cover_pct",
        "float_depth_m",
        "flow_area_m2",
    }:
        raise InputError(
            "A gauging must say whether there was ice. Give the ice cover: 0% for open water."
        )


def _check(station: Station, reading: FieldReading) -> None:
    variable = reading.variable
    if variable not in POSSIBLE:
        raise InputError(f"{variable!r} is not a field reading. Use one of {', '.join(POSSIBLE)}.")
    low, high = POSSIBLE[variable]
    if not low <= reading.value <= high:
        raise InputError(
            f"{variable} is {reading.value:g}, but must be from {low} to "
            f"{amount(high, variable)}. Check the number and its unit."
        )
    if reading.method not in METHODS:
        raise InputError(f"{reading.method!r} is not a method. Use one of {', '.join(METHODS)}.")
    if len(reading.note) > _MAX_NOTE_LENGTH:
        raise InputError(f"The note is over {_MAX_NOTE_LENGTH} characters. Shorten it.")
    if reading.time_s > station.now_s() + HOUR_S:
        raise InputError(
            f"{local(reading.time_s, station.settings.zone)} is in the future. A time without an "
            "offset is the station's local time: check it."
        )
