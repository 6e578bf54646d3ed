"""The depth of water over a logger with no vent, whose pressure includes that of the air."""

from pathlib import Path

import numpy as np

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import SUSPECT
from cryogauge.core.periods import Times
from cryogauge.core.times import EARLIEST_S, HOUR_S, LATEST_S
from cryogauge.formats.channel_names import heading_of
from cryogauge.formats.datafile import ReadOptions
from cryogauge.formats.measures import Measure, channel_measure, measure_of
from cryogauge.formats.readers import open_dated
from cryogauge.formats.tables.limits import Values
from cryogauge.formats.text import quoted
from cryogauge.service.export import check_channel
from cryogauge.service.stations import get_station
from cryogauge.service.upkeep import catch_up

ABSOLUTE = "abs_pressure_kpa"
DEPTH = "water_depth_m"
LONGEST_GAP_S = 3 * HOUR_S

_AIR = "air_pressure_hpa"
_KPA = channel_measure(ABSOLUTE)
_FRESH_WATER_PA_M = 9806.65
_POSSIBLE_AIR_KPA = (45, 110)
_SAMPLES_A_PAGE = 50_000


def as_pressure(measure: Measure) -> Measure:
    """Such loggers often give their pressure as a height of water."""
    if measure.kind != "length":
        return measure
    return Measure(measure.suffix, _KPA.kind, measure.scale * _FRESH_WATER_PA_M)


class Barometer:
    def __init__(self, name: str, parts: list[tuple[Times, Values]]) -> None:
        """`parts` are times and pressures in kPa, in any order."""
        if not any(len(times_s) for times_s, _ in parts):
            raise InputError(f"--barometer: {name} has no unflagged values. Give another.")
        times_s, air_kpa = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        low, high = _POSSIBLE_AIR_KPA
        possible = (air_kpa >= low) & (air_kpa <= high)
        if possible.mean() < 0.5:
            raise InputError(
                f"--barometer: {name} reads about {np.median(air_kpa):.3g} kPa, which is not the "
                "whole pressure of the air. Check its unit, and export it without an offset."
            )
        self._times_s, firsts = np.unique(times_s[possible], return_index=True)
        self._air_kpa = air_kpa[possible][firsts]

    def depths_m(self, times_s: Times, absolute_kpa: Values) -> Values:
        """NaN unless the barometer was read then, or before and after within LONGEST_GAP_S."""
        known_s = self._times_s
        after = np.minimum(np.searchsorted(known_s, times_s), len(known_s) - 1)
        before = np.maximum(np.searchsorted(known_s, times_s, "right") - 1, 0)
        covered = (times_s >= known_s[0]) & (times_s <= known_s[-1])
        covered &= known_s[after] - known_s[before] <= LONGEST_GAP_S
        water_kpa = absolute_kpa - np.interp(times_s, known_s, self._air_kpa)
        return np.where(covered, np.round(water_kpa * 1000 / _FRESH_WATER_PA_M, 4), np.nan)


def station_barometer(archive: Archive, given: str) -> Barometer:
    """From STATION, or STATION:CHANNEL."""
    name, _, channel = given.partition(":")
    try:
        station = get_station(archive, name)
        catch_up(archive, station)
        check_channel(archive, station, channel := channel or _AIR)
    except InputError as error:
        raise InputError(f"--barometer takes a file, STATION or STATION:CHANNEL. {error}") from None
    measure = as_pressure(channel_measure(channel))
    if measure.kind != _KPA.kind:
        raise InputError(f"--barometer: {channel} is not a pressure. Give another channel.")
    parts, start_s = [], EARLIEST_S
    while page := archive.series.read(station.id, channel, start_s, LATEST_S, _SAMPLES_A_PAGE):
        good = [one for one in page if one.trusted and one.dated and one.value is not None]
        values = np.array([one.value for one in good], float)
        times_s = np.array([one.time_s for one in good], np.int64)
        parts.append((times_s, measure.converted(values, _KPA)))
        start_s = page[-1].time_s + 1
    return Barometer(given, parts)


def file_barometer(path: Path, options: ReadOptions) -> Barometer:
    """Its column of air pressure, or else its only column of pressure or level."""
    file = open_dated(path, options)
    headings = [heading_of(column) for column in file.columns]
    measures = {
        place: as_pressure(measure)
        for place, heading in enumerate(headings)
        if (measure := measure_of(heading.unit)) and as_pressure(measure).kind == _KPA.kind
    }
    places = [at for at in measures if headings[at].known_channel == _AIR] or list(measures)
    if len(places) != 1:
        names = ", ".join(quoted(file.columns[at].name) for at in places[:4]) or "none"
        raise InputError(
            f"{path}: needs one column of air pressure with its unit, and has {names}. Import it "
            f'with --map "COLUMN={_AIR}", and give --barometer that station.'
        )
    parts = []
    for block in file.blocks():
        own = block[(block.columns == places[0]) & ~np.isnan(block.values)]
        good = own[np.array([file.meaning(one).flag < SUSPECT for one in own.qualifiers], bool)]
        parts.append((good.times_s, measures[places[0]].converted(good.values, _KPA)))
    return Barometer(str(path), parts)
