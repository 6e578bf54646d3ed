"""Reads a whole file into the staging file, in the archive's units and times."""

from dataclasses import dataclass
from datetime import time, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.archive.staging import Staging
from cryogauge.core.flags import FAIL, MISSING, SUSPECT
from cryogauge.core.periods import Times
from cryogauge.core.qualifiers import reason_of
from cryogauge.core.times import HOUR_S, iso, local, to_datetime, to_seconds, wall_clock_s
from cryogauge.formats import own_flags
from cryogauge.formats.datafile import NO_OFFSET, Block, DataFile
from cryogauge.formats.measures import channel_measure
from cryogauge.formats.tables.cells import MARKERS
from cryogauge.formats.tables.limits import Values
from cryogauge.formats.text import listed, quoted
from cryogauge.formats.zones import NO_ZONE
from cryogauge.service.importing.barometer import ABSOLUTE, DEPTH, LONGEST_GAP_S, Barometer
from cryogauge.service.importing.mapping import Route
from cryogauge.service.importing.report import Mapped, Report

_FIRST_YEAR = np.datetime64("1700")
_LAST_YEAR = np.datetime64("3000")
_FEWEST_MIDNIGHTS = 3
_NAMED_IN_A_WARNING = 3

# What we ourselves find of a value, beside what its qualifier says.
_FINDINGS = (
    None,
    (MISSING, "missing"),
    (SUSPECT, "missing_marker"),
    (FAIL, "out_of_range"),
    (SUSPECT, "out_of_water"),
)
_ABSENT, _MARKER, _INFINITE, _DRY = range(1, 5)


@dataclass(eq=False)
class Series:
    """One column's values, as far as they have been read."""

    file: int
    mapped: Mapped
    dated_by_day: bool
    all_at_midnight: bool = True

    @property
    def daily(self) -> bool:
        """An export or a spreadsheet gives a day as its midnight."""
        return self.dated_by_day or (
            self.all_at_midnight and self.mapped.values >= _FEWEST_MIDNIGHTS
        )


class Mark(NamedTuple):
    """What many staged values share."""

    series: Series
    flag: int
    reason: str | None


class Survey:
    """`marks` are numbered across all the files of an import, of which this is number `place`."""

    def __init__(
        self,
        file: DataFile,
        place: int,
        report: Report,
        zone: tzinfo,
        staging: Staging,
        marks: dict[Mark, int],
    ) -> None:
        self._file, self._place, self._report, self._zone = file, place, report, zone
        self._staging, self._marks = staging, marks
        self._is_own = is_own_export(file)
        self._problems: dict[str, str] = {}
        self._found = np.zeros(len(_FINDINGS), np.int64)
        self._ahead = 0
        self._ends_s: list[int] = []

    def read(self, routes: list[Route], barometer: Barometer | None) -> None:
        series = [
            Series(self._place, route.mapped, column.daily)
            for route, column in zip(routes, self._file.columns, strict=True)
        ]
        computed = Mapped(column="Depth under water", unit="m", channel=DEPTH, by="barometer")
        depths = Series(self._place, computed, False)
        for whole in self._file.blocks():
            for place, block in whole.by_column():
                route, channel = routes[place], routes[place].mapped.channel
                route.mapped.values += len(block)
                if channel is None:
                    continue
                times_s = self._times_s(block, series[place])
                if route.problem or route.measure is None or times_s is None:
                    continue
                past = self._past(block, times_s)
                block, times_s = block[past], times_s[past]
                values = route.measure.converted(block.values, channel_measure(channel))
                findings = self._findings(block, values, channel)
                self._stage(series[place], block, times_s, values, findings)
                if barometer and channel == ABSOLUTE:
                    depths_m = barometer.depths_m(times_s, np.where(findings, np.nan, values))
                    has = ~np.isnan(depths_m)
                    computed.values += int(has.sum())
                    dry = _DRY * (depths_m[has] <= 0)
                    self._stage(depths, block[has], times_s[has], depths_m[has], dry)
        self._sum_up([route for route in routes if route.mapped.values])
        if barometer:
            self._sum_up_depths(computed)

    def _times_s(self, block: Block, series: Series) -> Times | None:
        """None if they are not fit to store, which is then among the problems."""
        if (stray := (block.clocks < _FIRST_YEAR) | (block.clocks >= _LAST_YEAR)).any():
            year = block.clocks[stray][0].astype("datetime64[Y]")
            self._refuse("year", block[stray], f"the year {year} cannot be right. Correct it.")
            return None
        if series.dated_by_day:
            days, places = np.unique(block.clocks.astype("datetime64[D]"), return_inverse=True)
            midnights_s = [to_seconds(day, self._zone) for day in days.tolist()]
            return np.array(midnights_s, np.int64).take(places)
        if (block.offsets_s == NO_OFFSET).any():
            own = f"The station's zone is {self._zone}."
            self._problems["zone"] = f"{self._file.source}: {NO_ZONE} {own}"
            return None
        return block.times_s

    def _past(self, block: Block, times_s: Times) -> NDArray[np.bool_]:
        ahead = times_s > wall_clock_s() + HOUR_S
        if self._is_own:  # An export holds even the records of a logger whose clock was wrong.
            self._ahead += int(ahead.sum())
        elif ahead.any():
            when = local(int(times_s[ahead][0]), self._zone)
            cure = "Check the clock, --zone and --date-order. A forecast goes in `weather_file`."
            self._refuse("ahead", block[ahead], f"{when} is in the future. {cure}")
        return ~ahead

    def _refuse(self, kind: str, block: Block, why: str) -> None:
        line = f", line {block.lines[0]}" if block.lines[0] else ""
        self._problems.setdefault(kind, f"{self._file.source}{line}: {why}")

    def _findings(self, block: Block, values: Values, channel: str) -> NDArray[np.int64]:
        findings: NDArray[np.int64] = _ABSENT * np.isnan(values) + _INFINITE * np.isinf(values)
        # A thermopile may well give -999 uV.
        if not self._is_own and channel_measure(channel).suffix not in ("uv", "mv"):
            findings[np.isin(block.values, MARKERS)] = _MARKER
        return findings

    def _stage(
        self, series: Series, block: Block, times_s: Times, values: Values, found: NDArray[np.int64]
    ) -> None:
        if not len(block):
            return
        self._found += np.bincount(found, minlength=len(_FINDINGS))
        ends_s = (*self._ends_s, int(times_s.min()), int(times_s.max()))
        self._ends_s = [min(ends_s), max(ends_s)]
        times = times_s.tolist()
        if series.all_at_midnight and not series.dated_by_day:
            clocks = (to_datetime(time_s, self._zone).time() for time_s in times)
            series.all_at_midnight = all(clock == time() for clock in clocks)
        kinds = list(zip(block.qualifiers.tolist(), found.tolist(), strict=True))
        numbers = {kind: self._mark(series, *kind) for kind in set(kinds)}
        self._staging.add(
            series.mapped.channel or "",
            times,
            np.where(np.isinf(values), np.nan, values).tolist(),
            list(map(numbers.__getitem__, kinds)),
            block.lines.tolist(),
        )

    def _mark(self, series: Series, qualifier: str, found: int) -> int:
        meaning = self._file.meaning(qualifier)
        flag, reason = meaning.flag, reason_of(meaning.words, "" if self._is_own else qualifier)
        if finding := _FINDINGS[found]:
            if found == _ABSENT:
                flag = flag if flag >= FAIL else MISSING
            elif finding[0] > flag:
                flag, reason = finding
        return self._marks.setdefault(Mark(series, flag, reason), len(self._marks))

    def _sum_up(self, routes: list[Route]) -> None:
        report, source = self._report, self._file.source
        if self._ends_s:
            report.first, report.last = map(iso, self._ends_s)
        report.problems += [f"{source}: {route.problem}" for route in routes if route.problem]
        report.problems += self._problems.values()
        report.warnings += [f"{one.doubt}." for one in routes if one.doubt and one.mapped.channel]
        cure = _left_for_want_of_units(routes)
        if not any(route.mapped.channel for route in routes):
            none = "every column is skipped." if routes else "has no values. Check the file."
            report.problems.append(f"{source}: {cure or none}")
        elif cure:
            report.warnings.append(cure)
        if self._ahead:
            report.warnings.append(f"{self._ahead} value(s) are in the future, and are left out.")
        if markers := self._found[_MARKER]:
            report.warnings.append(
                f"{markers} value(s) such as -999 look like markers for no value, and are flagged "
                "suspect. To leave them out, give the marker to --missing."
            )

    def _sum_up_depths(self, computed: Mapped) -> None:
        report = self._report
        pressures = sum(one.values for one in report.columns if one.channel == ABSOLUTE)
        report.columns.append(computed)
        if not computed.values and not report.problems:
            report.problems.append(
                f"{self._file.source}: the barometer {report.barometer} has no values for its "
                "period. Check the zones, or give --barometer another."
            )
        elif computed.values and computed.values < pressures:
            report.warnings.append(
                f"{pressures - computed.values} pressure(s) have no depth, for want of barometer "
                f"values at most {LONGEST_GAP_S // HOUR_S} h apart around them. Import the file "
                "again when there are some."
            )
        if dry := self._found[_DRY]:
            report.warnings.append(f"{dry} depth(s) are 0 or less, and are flagged out_of_water.")


def _left_for_want_of_units(routes: list[Route]) -> str:
    left = [one for one in routes if one.doubt and not one.mapped.channel]
    if not left:
        return ""
    first, *others = left
    also = f", as are {listed([quoted(one.mapped.column) for one in others], _NAMED_IN_A_WARNING)}"
    return (
        f"{first.doubt}{also if others else ''}. "
        f'Give --unit "{first.mapped.column}=UNIT", with `none` for plain numbers.'
    )


def is_own_export(file: DataFile) -> bool:
    return file.meaning is own_flags.meaning
