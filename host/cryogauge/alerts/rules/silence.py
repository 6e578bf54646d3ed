"""A logger from which nothing recent has come. This is judged by the clock."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.phrases import day_name
from cryogauge.alerts.rule import Rule, Verdict
from cryogauge.archive.stations import StationRow
from cryogauge.core.times import HOUR_S, duration, local, to_datetime

MISSED_REPORTS = 3
_BACK = "records are arriving again"


class Silence(Rule):
    kind: Literal["silence"]
    after_hours: float | None = Field(None, gt=0, le=8784, description="Default: three reports.")

    def describe(self) -> str:
        return "Logger silent"

    def identity(self) -> str:
        return str(self.after_hours or "")

    def limit_s(self, report_every_s: int) -> float:
        return (self.after_hours or 0) * HOUR_S or MISSED_REPORTS * report_every_s

    def overdue_s(self, report_every_s: int) -> float:
        """How long it takes to be sure that a logger has missed a report."""
        return min(self.limit_s(report_every_s), 1.5 * report_every_s)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        station, now_s = evidence.station, evidence.now_s
        limit_s = self.limit_s(evidence.report_every_s)
        # While the host was down nobody could be heard, so each logger first gets its turn.
        had_its_turn = now_s - evidence.listening_s > self.overdue_s(evidence.report_every_s)
        if station.fresh_s is not None and now_s - station.fresh_s <= limit_s:
            yield Verdict(now_s, False, _BACK, brief=_BACK)
        elif now_s - silent_since_s(station) > limit_s and had_its_turn:
            yield self._breach(evidence, station.fresh_s, now_s)

    def replay(self, evidence: Evidence) -> Iterator[Verdict]:
        """By holes in the records: an outage that the logger filled in later leaves none."""
        series, station = evidence.archive.series, evidence.station
        limit_s = int(self.limit_s(evidence.report_every_s))
        channels = {one.name for one in series.channels(station.id) if not one.derived}
        times_s = set()
        for name in channels:
            earlier = evidence.last_before(name, evidence.since_s, 1)
            times_s |= {one.time_s for one in (*earlier, *evidence.samples(name))}
        ordered_s = sorted(times_s)
        for last_s, next_s in zip(ordered_s, [*ordered_s[1:], evidence.until_s], strict=False):
            raised_s = max(last_s + limit_s + 1, evidence.since_s)
            if raised_s < next_s:
                yield self._breach(evidence, last_s, raised_s)
                yield Verdict(next_s, False, _BACK)

    def _breach(self, evidence: Evidence, last_s: int | None, now_s: int) -> Verdict:
        limit = duration(self.limit_s(evidence.report_every_s))
        what = "No record since it was added," if last_s is None else "No record since"
        since_s = evidence.station.added_s if last_s is None else last_s
        message = f"{what} {local(since_s, evidence.zone)} (limit {limit})"
        since = to_datetime(since_s, evidence.zone)
        brief = f"silent since {day_name(since)} {since:%H:%M}, limit {limit}"
        return Verdict(now_s, True, message, brief=brief)


def silent_since_s(station: StationRow) -> int:
    """Records from before a station was added, as off an old card, do not make it overdue."""
    return station.added_s if station.fresh_s is None else max(station.fresh_s, station.added_s)
