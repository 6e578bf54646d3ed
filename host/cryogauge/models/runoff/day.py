"""One day of a basin: each band in turn, and then the way to the gauge.

The state holds a `Basin` and then a `Band` for each elevation band, and is otherwise laid out as
in `stepping`.
"""

from typing import Any

import numpy as np

from cryogauge.models.compiling import ZERO, kernel, physics
from cryogauge.models.packing import blank, choose, field_names, in_turn, load, mask, store
from cryogauge.models.runoff import compiled_power  # noqa: F401
from cryogauge.models.runoff.ground import is_wet_and_frozen, shed, soak
from cryogauge.models.runoff.records import (
    Band,
    Basin,
    Outputs,
    Parameters,
    Place,
    Slice,
    Totals,
    Weather,
)
from cryogauge.models.runoff.response import report, respond
from cryogauge.models.runoff.surface import (
    balance_energy,
    carry_weather,
    melt_snow,
    melts_by_energy,
    pass_on,
)
from cryogauge.models.stepping import CACHE_LINE_FLOATS, LANES, Process, Stepper, pack, unpack


@physics
def always(now: Slice, p: Parameters) -> bool:
    return True


BAND_DAY = (
    Process(always, carry_weather),
    Process(melts_by_energy, balance_energy),
    Process(always, melt_snow),
    Process(always, pass_on),
    Process(is_wet_and_frozen, shed),
    Process(always, soak),
)

_SIZES = tuple(len(field_names(record)) for record in (Basin, Parameters, Weather, Outputs))
BASIN_ROWS, BAND_ROWS = _SIZES[0], len(field_names(Band))
# The scratch array begins with a `Slice`, whose totals are also the beginning of the `Basin`.
# Loops vectorise only on offsets known at compile time, so each band is copied there and back.
_AT_BASIN, _AT_PARAMETERS, _AT_WEATHER, _AT_OUTPUTS, _AT_BANDS = (
    LANES * (len(field_names(Slice)) - len(field_names(Totals)) + sum(_SIZES[:n])) for n in range(5)
)
_AT_SNOW, _BAND_FLOATS = LANES * len(Place._fields), LANES * BAND_ROWS
_BASIN, _BAND, _NO_TOTALS = blank(Basin), blank(Band), blank(Totals)
_SLICE, _PARAMETERS, _WEATHER = blank(Slice), blank(Parameters), blank(Weather)


def _on_a_member(acts: Any, apply: Any) -> Any:
    return physics(lambda now, own, today: apply(now, own, today) if acts(now, own) else now)


def _on_a_block(acts: Any, apply: Any) -> Any:
    def advance(origin: int, work: Any, _: None) -> int:
        needed = False
        for lane in range(origin, origin + LANES):
            own = load(_PARAMETERS, work, _AT_PARAMETERS + lane, LANES)
            needed |= acts(load(_SLICE, work, lane, LANES), own)
        if needed:
            for lane in range(origin, origin + LANES):
                now = load(_SLICE, work, lane, LANES)
                own = load(_PARAMETERS, work, _AT_PARAMETERS + lane, LANES)
                after = apply(now, own, load(_WEATHER, work, _AT_WEATHER + lane, LANES))
                store(choose(mask(acts(now, own)), after, now), work, lane, LANES)
        return origin

    return physics(advance)


_member_day = in_turn([_on_a_member(*process) for process in BAND_DAY])
_block_day = in_turn([_on_a_block(*process) for process in BAND_DAY])


@physics
def with_totals(basin: Basin, totals: Totals) -> Basin:
    _, glacier, hillslope, rival, channel, budget, m3s_per_mm = basin
    return Basin(totals, glacier, hillslope, rival, channel, budget, m3s_per_mm)


def _one_by_one(state: Any, parameters: Any, weather: Any, reported: Any, outputs: Any) -> None:
    members, (days, fields, traces), rows = state.shape[1], weather.shape, outputs.shape[1]
    for member in range(members):
        own, mine = load(_PARAMETERS, parameters, member, members), state[:, member].copy()
        basin, trace, row = load(_BASIN, mine, 0, 1), min(member, traces - 1), 0
        for day in range(days):
            today = load(_WEATHER, weather, day * fields * traces + trace, traces)
            totals = _NO_TOTALS
            for at in range(BASIN_ROWS, len(mine), BAND_ROWS):
                now = Slice(
                    load(_BAND, mine, at, 1), _SLICE.air, _SLICE.surface, _SLICE.seal, totals
                )
                band, _, _, _, totals = _member_day(now, own, today)
                store(band, mine, at, 1)
            basin = respond(with_totals(basin, totals), own)
            if reported[day]:
                store(report(basin), outputs, row * members + member, rows * members)
                row += 1
        store(basin, mine, 0, 1)
        for field in range(len(mine)):
            state[field, member] = mine[field]


@physics
def _copy(work: Any, source: int, target: int, first: int, end: int) -> None:
    for at in range(first, end):
        store(load(ZERO, work, source + at, 0), work, target + at, 0)


def _together(
    state: Any, parameters: Any, weather: Any, reported: Any, outputs: Any, first: int, end: int
) -> None:
    members, (days, fields, traces), rows = state.shape[1], weather.shape, outputs.shape[1]
    band_rows = len(state) - BASIN_ROWS
    basin_rows = len(state) - band_rows  # As a constant, it would compile `pack` once more.
    work = np.empty(_AT_BANDS + band_rows * LANES + CACHE_LINE_FLOATS, np.float32)
    origin: Any = -np.intp(work.ctypes.data) // work.itemsize % CACHE_LINE_FLOATS
    at_basin, bands = origin + _AT_BASIN, origin + _AT_BANDS
    for start in range(first, end, LANES):
        used, row = min(LANES, end - start), 0
        unpack(state, start, members, basin_rows, used, work, at_basin)
        unpack(state, start + BASIN_ROWS * members, members, band_rows, used, work, bands)
        unpack(parameters, start, members, len(parameters), used, work, origin + _AT_PARAMETERS)
        for day in range(days):
            today = day * fields * traces + (start if traces > 1 else 0)
            distinct = min(used, traces)
            unpack(weather, today, traces, fields, distinct, work, origin + _AT_WEATHER)
            for lane in range(at_basin, at_basin + LANES):
                store(_NO_TOTALS, work, lane, LANES)
            for at_band in range(bands, bands + band_rows * LANES, _BAND_FLOATS):
                _copy(work, at_band, origin, 0, _BAND_FLOATS)
                _block_day(origin, work, None)
                _copy(work, origin, at_band, _AT_SNOW, _BAND_FLOATS)
            for lane in range(origin, origin + LANES):
                own = load(_PARAMETERS, work, _AT_PARAMETERS + lane, LANES)
                basin = respond(load(_BASIN, work, _AT_BASIN + lane, LANES), own)
                store(basin, work, _AT_BASIN + lane, LANES)
                store(report(basin), work, _AT_OUTPUTS + lane, LANES)
            if reported[day]:
                at = origin + _AT_OUTPUTS
                pack(outputs, row * members + start, rows * members, len(outputs), used, work, at)
                row += 1
        pack(state, start, members, basin_rows, used, work, at_basin)
        pack(state, start + BASIN_ROWS * members, members, band_rows, used, work, bands)


class BandStepper(Stepper):
    def __init__(self) -> None:
        self._sizes = _SIZES
        self._together = kernel("runoff_together", _together)
        self._one_by_one = kernel("runoff_one_by_one", _one_by_one)

    def _holds_a_state(self, rows: int) -> bool:
        return rows > BASIN_ROWS and (rows - BASIN_ROWS) % BAND_ROWS == 0


STEPPER = BandStepper()
