"""A lake's stage, rid of spikes, and the falls that it makes."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import attrgetter

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.movement import Movement
from cryogauge.alerts.track import Track
from cryogauge.core.flags import Sample

_A_WINDOW = 96


class LakeLevel(Track):
    """Each usable sample is the median of the last three, so in a fall it is one sample late.

    Dense samples are thinned, to the first in each 96th of a window.
    """

    def __init__(
        self, evidence: Evidence, channel: str, reach_s: int, window_s: int, highest_m: float
    ) -> None:
        super().__init__(evidence, channel, reach_s)
        self.measured_s: dict[int, int] = {}
        kept: dict[int, Sample] = {}
        for sample in self._medians(highest_m):
            kept.setdefault(sample.time_s * _A_WINDOW // window_s, sample)
        self.samples = list(kept.values())
        self.times_s = [sample.time_s for sample in self.samples]

    def highest(self, first_s: int, last_s: int) -> Sample:
        """Of equals, the last."""
        known = [one for one in self.within(last_s - first_s + 1, last_s) if one.usable is not None]
        return max(reversed(known), key=attrgetter("value"))

    def since(self, time_s: int) -> list[Sample]:
        return self.samples[bisect_left(self.times_s, time_s) :]

    def _medians(self, highest_m: float) -> Iterator[Sample]:
        three: list[Sample] = []
        for sample in {one.time_s: one for one in self.samples}.values():
            if sample.usable is None:
                yield sample
                continue
            three = [*three[-2:], sample]
            if len(three) == 3:
                middle = sorted(three, key=attrgetter("value"))[1]
                self.measured_s[sample.time_s] = three[1].time_s
                worse = max(sample, middle, key=attrgetter("flag"))
                yield worse._replace(time_s=sample.time_s, value=min(middle.value or 0, highest_m))


@dataclass
class Fall:
    """From the lake's `top` until it is shown to be over. `signs` are its fast moments."""

    top: Sample
    lowest_m: float
    signs: list[Movement] = field(default_factory=list)
    ended_s: int | None = None
    why: str = ""

    @property
    def top_m(self) -> float:
        return self.top.value or 0.0
