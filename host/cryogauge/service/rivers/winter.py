"""A winter's freeze-up from a reach's files and its forcing, with what is doubtful about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.reach import Reach, Survey
from cryogauge.core.site import Daily
from cryogauge.formats.reaches import Stretch, read_reach
from cryogauge.formats.reaches.forcing import read_forcing, read_station_weather
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.models.river.nodes import SPACING_M, resampled
from cryogauge.models.river.winter import Bridge, Coefficients, Member, River, Winter, run_winter
from cryogauge.models.river.winter.inputs import USUAL_WIND_MS, checked

MAX_NODE_DAYS = 2_000_000

_MOST_NAMED = 5
_DOUBTFUL_M = 10


class NodeWinter(NamedTuple):
    """When the front first reached a node, if it did. The thickness is that of its cover."""

    chainage_m: float
    freeze_up_date: date | None
    max_stage_m: float
    max_thickness_m: float


class NodeDay(NamedTuple):
    """At the end of the day. `front_m` is the reach's, and NaN while there is no cover."""

    date: date
    chainage_m: float
    front_m: float
    stage_m: float
    thickness_m: float
    solid_m: float
    border_m: float
    velocity_ms: float
    water_temp_c: float


@dataclass(frozen=True, eq=False)
class RiverWinter:
    """A simulated winter. Its two methods are for programs; its attributes may change."""

    river: River
    member: Member
    winter: Winter

    def nodes(self) -> list[NodeWinter]:
        """From downstream to upstream."""
        highest = self.winter.max_stage_m.tolist(), self.winter.max_thickness_m.tolist()
        return list(
            map(NodeWinter, self.river.chainage_m.tolist(), self.winter.freeze_up, *highest)
        )

    def days(self) -> Iterator[NodeDay]:
        for row, day in enumerate(self.winter.dates):
            front_m = float(self.winter.front_m[row])
            series = (getattr(self.winter, name)[row].tolist() for name in NodeDay._fields[3:])
            for at_m, *values in zip(self.river.chainage_m.tolist(), *series, strict=True):
                yield NodeDay(day, at_m, front_m, *values)


def river_winter(
    reach: Path | str,
    forcing: Path | str,
    bridge_at_m: float,
    bridge_on: date,
    *,
    from_section: str | None = None,
    to_section: str | None = None,
    river: str | None = None,
    units: Literal["si", "us"] | None = None,
    spacing_m: float = SPACING_M,
    outlet_slope: float | None = None,
    coefficients: Mapping[str, float] | None = None,
    weather_at: Mapping[float, Path | str] | None = None,
) -> RiverWinter:
    """The cover that grows upstream from an ice bridge. Doubts are `InputWarning`s.

    `weather_at` gives the files of more weather stations, by their chainage in metres.
    """
    chosen = _coefficients(coefficients or {})
    stretch = Stretch(from_section, to_section, river, units, own_ice=False)
    surveyed = read_reach(Path(reach), stretch)
    days = read_forcing(Path(forcing), surveyed)
    stations = {
        at_m: read_station_weather(Path(path), days.start, days.end)
        for at_m, path in (weather_at or {}).items()
    }
    member = Member(days, Bridge(bridge_at_m, bridge_on), chosen, stations=stations)
    _check_bridge(surveyed, days, str(forcing), bridge_at_m, bridge_on)
    nodes = River(_resampled(surveyed, spacing_m, len(days)), outlet_slope)
    result = RiverWinter(nodes, member, run_winter(nodes, member))
    for doubt in _assumptions(nodes, days):
        warn(f"{forcing}: {doubt}.")
    for doubt in _doubts(result):
        warn(f"{surveyed.source}: {doubt}.")
    return result


def _coefficients(given: Mapping[str, float]) -> Coefficients:
    for name in given.keys() - set(Coefficients._fields):
        meant = closest(name, Coefficients._fields)
        cure = f"Did you mean {meant}?" if meant else f"Give {', '.join(Coefficients._fields)}."
        raise InputError(f"{quoted(name)} is not a coefficient. {cure}")
    return checked(Coefficients(**given))


def _check_bridge(reach: Reach, days: Daily, source: str, at_m: float, on: date) -> None:
    start_m, end_m = reach.chainage_m[[0, -1]]
    if not start_m <= at_m <= end_m:
        raise InputError(
            f"{reach.source}: the bridge at {at_m:g} m is outside the reach. Give a chainage from "
            f"{start_m:g} m, downstream, to {end_m:g} m."
        )
    if not days.start <= on <= days.end:
        raise InputError(
            f"{source}: runs from {days.start} to {days.end}, and so misses the bridge on {on}. "
            "Correct that date, or add the days."
        )
    seen_m = days.columns.get("observed_front_m", np.empty(0))
    for row in np.flatnonzero(~np.isnan(seen_m)).tolist():
        if seen_m[row] < at_m or days.dates[row] < on:
            raise InputError(
                f"{source}: the front seen at {seen_m[row]:g} m on {days.dates[row]} is below or "
                f"before the bridge, at {at_m:g} m on {on}. Correct one of them."
            )


def _resampled(reach: Reach, spacing_m: float, days: int) -> Reach:
    least_m = float(np.ptp(reach.chainage_m)) * days / MAX_NODE_DAYS
    if 0 < spacing_m < least_m:
        raise InputError(
            f"{reach.source}: nodes every {spacing_m:g} m for {days} days pass the limit of "
            f"{MAX_NODE_DAYS} node-days. Give a spacing above {least_m:.3g} m."
        )
    nodes = resampled(reach, spacing_m)
    if len(nodes.sections) < len(reach.sections) - 1:
        warn(
            f"{reach.source}: has {len(reach.sections)} sections, but nodes every {spacing_m:g} m "
            f"number {len(nodes.sections)}, and may miss a sill. Try a finer --spacing-m."
        )
    return nodes


def _assumptions(river: River, days: Daily) -> Iterator[str]:
    if "wind_ms" not in days.columns:
        yield f"has no wind_ms, so the wind is taken as {USUAL_WIND_MS:g} m/s"
    if not days.columns.keys() & {"ice_inflow_m3s", "ice_conc_pct", "water_temp_c"}:
        yield (
            "has neither ice_inflow_m3s nor ice_conc_pct, so no ice enters from upstream. If some "
            "does, the front is faster"
        )
    if river.guesses_outlet and "downstream_stage_m" not in days.columns:
        yield (
            "has no downstream_stage_m, so the flow there is taken as uniform, on a slope of "
            f"{river.outlet_slope:.2g} that is guessed from the bed. Give that column, or "
            "--outlet-slope"
        )


def _doubts(result: RiverWinter) -> Iterator[str]:
    river, winter = result.river, result.winter
    if critical := _stretches(river, winter.first_days("critical_on")):
        yield (
            f"critical depth was taken at {critical}. The real flow may be faster and lower, and "
            "the front passes there only once its backwater drowns the rapids"
        )
    if closed := _stretches(river, winter.first_days("closed_on")):
        yield (
            f"border ice closed the river at {closed}, where the front had not come. A second "
            "bridge there would start a front of its own, which is not modelled"
        )
    overtopped = [
        isinstance(survey := section.shape, Survey) and stage_m > survey.elevation_m[[0, -1]].min()
        for section, stage_m in zip(river.reach.sections, winter.max_stage_m, strict=True)
    ]
    if any(overtopped):
        yield (
            f"the survey is overtopped at {_stretches(river, overtopped)}. Its ends were carried "
            "straight up, which makes the stages too high if water spreads further. Extend it"
        )
    fall_m = winter.end.nodes["slope"] * winter.end.nodes["length_m"]
    if coarse := _stretches(river, (fall_m > 2 * (winter.stage_m.min(0) - river.bed_m)).tolist()):
        yield (
            f"the water falls over twice its depth from node to node at {coarse}, so the stages "
            "may zigzag. Try a finer --spacing-m"
        )
    if thick := _stretches(river, (winter.max_thickness_m > _DOUBTFUL_M).tolist()):
        yield (
            f"the cover is over {_DOUBTFUL_M} m thick at {thick}. A real river would spill or push "
            "through first. Check the ice inflow, and the widths and slopes there"
        )
    given_m = result.member.forcing.columns.get("downstream_stage_m")
    if given_m is not None and (raised := winter.stage_m[:, 0] - given_m > 0.005).any():
        yield (
            f"downstream_stage_m is too low to pass the flow on {raised.sum()} day(s) from "
            f"{winter.dates[raised.argmax()]}, so the profile starts up to "
            f"{(winter.stage_m[:, 0] - given_m).max():.2f} m above it. Give the stage under the ice"
        )
    if (first := min(filter(None, winter.freeze_up), default=None)) is not None:
        since = winter.dates.index(first)
        if (gone := np.isnan(winter.front_m[since:])).any():
            yield (
                f"the cover had melted out on {winter.dates[since + gone.argmax()]}. Neither "
                "break-up nor a later bridge is modelled, so real stages may be higher from then"
            )


def _stretches(river: River, marks: list[date | None] | list[bool]) -> str:
    marked = np.array([bool(mark) for mark in marks])
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    spans = [
        " to ".join(f"{river.chainage_m[at]:.0f}" for at in sorted({first, end - 1}))
        for first, end in edges[:_MOST_NAMED]
    ]
    more = f" and {len(edges) - _MOST_NAMED} more places" * (len(edges) > _MOST_NAMED)
    return f"chainage {', '.join(spans)} m{more}" if spans else ""
