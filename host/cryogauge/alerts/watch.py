"""What alerts need to know of a station's file."""

from collections.abc import Collection, Sequence
from datetime import tzinfo
from typing import NamedTuple

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.rule import Rule
from cryogauge.archive import Archive
from cryogauge.archive.stations import StationRow
from cryogauge.core.times import EARLIEST_S


class Watch(NamedTuple):
    rules: Sequence[Rule]
    zone: tzinfo
    report_every_s: int
    sample_every_s: int
    latitude: float | None = None

    @property
    def neighbours(self) -> set[str]:
        return {name for rule in self.rules for name in rule.neighbours().values()}

    def parts(self, evidence: Evidence, open_keys: Collection[str] = ()) -> dict[str, Rule]:
        """A rule for each alert, by its key. One that is written out beats a part of another."""
        parts = {part.key: part for rule in self.rules for part in rule.parts(evidence, open_keys)}
        return parts | {rule.key: rule for rule in self.rules if rule.key in parts}

    def evidence(
        self,
        archive: Archive,
        station: StationRow,
        since_s: int,
        now_s: int,
        listening_s: int = EARLIEST_S,
    ) -> Evidence:
        intervals_s = (self.report_every_s, self.sample_every_s)
        times_s = (since_s, now_s, listening_s)
        return Evidence(archive, station, self.zone, *intervals_s, *times_s, latitude=self.latitude)
