"""When a rule would have fired, had it been in force. Nothing is written."""

from dataclasses import replace
from typing import NamedTuple

from cryogauge.alerts.episodes import episodes_of, worst_of
from cryogauge.alerts.watch import Watch
from cryogauge.archive import Archive
from cryogauge.archive.stations import StationRow


class Firing(NamedTuple):
    """`message` and `value` are of its worst breach."""

    title: str
    kind: str
    level: str
    raised_s: int
    cleared_s: int | None
    message: str
    value: float | None


def replay(
    archive: Archive, station: StationRow, watch: Watch, start_s: int, end_s: int
) -> list[Firing]:
    # A record with no good time has no place in the past.
    dated_only = station._replace(newest_s=None)
    evidence = replace(watch.evidence(archive, dated_only, start_s, end_s - 1), until_s=end_s)
    firings = []
    for rule in watch.parts(evidence).values():
        verdicts = [one for one in rule.replay(evidence) if start_s <= one.time_s < end_s]
        for episode in episodes_of(verdicts):
            worst, raised_s = worst_of(episode.breaches), episode.breaches[0].time_s
            cleared_s = episode.clearing.time_s if episode.clearing else None
            what = (rule.title, rule.kind, rule.level)
            firings.append(Firing(*what, raised_s, cleared_s, worst.message, worst.value))
    return sorted(firings, key=lambda firing: firing.raised_s)
