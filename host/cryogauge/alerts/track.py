"""One channel of one station, looked up by time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from cryogauge.alerts.evidence import NOT_YET_CHECKED, Evidence
from cryogauge.core.flags import MISSING, Sample
from cryogauge.core.times import DAY_S, EARLIEST_S, HOUR_S

# Longer than this without an unflagged value, the weather or the river may have done anything.
HOLE_S = 6 * HOUR_S


class Track:
    """The channel's news, and `reach_s` of what went before."""

    def __init__(self, evidence: Evidence, channel: str, reach_s: int) -> None:
        news = [one for one in evidence.samples(channel) if one.time_s < evidence.until_s]
        start_s = min(news[0].time_s, evidence.since_s) if news else evidence.since_s
        # One station's news may be judged a moment before another's has been checked.
        self.samples = [
            one._replace(flag=MISSING) if one.reason == NOT_YET_CHECKED else one
            for one in (*evidence.before(channel, start_s, reach_s), *news)
        ]
        self.times_s = [sample.time_s for sample in self.samples]
        self._hole_s = max(HOLE_S, 1.5 * evidence.sample_every_s)

    def at(self, time_s: int) -> Sample | None:
        """The last sample by then, unless the next was already due."""
        place = bisect_right(self.times_s, time_s) - 1
        if place < 0:
            return None
        last_s = self.times_s[place]
        spacing_s = last_s - self.times_s[max(place - 1, 0)]
        return self.samples[place] if time_s - last_s < min(spacing_s or 1, HOLE_S) else None

    def within(self, span_s: float, time_s: int) -> list[Sample]:
        first = bisect_right(self.times_s, time_s - span_s)
        return self.samples[first : bisect_right(self.times_s, time_s)]

    def is_blind(self, time_s: int) -> bool:
        return not any(one.trusted for one in self.within(self._hole_s, time_s))

    def was_watched(self, span_s: int, time_s: int) -> bool:
        """Whether it is unflagged now, and was so often enough through the span."""
        now = self.at(time_s)
        if now is None or not now.trusted:
            return False
        return self._watched_since_s[now.time_s] - self._hole_s <= time_s - span_s

    @cached_property
    def _watched_since_s(self) -> dict[int, int]:
        """For the time of each unflagged sample, that of the first since the last hole."""
        found, last_s, since_s = {}, EARLIEST_S, EARLIEST_S
        for sample in self.samples:
            if sample.trusted:
                since_s = sample.time_s if sample.time_s - last_s > self._hole_s else since_s
                found[last_s := sample.time_s] = since_s
        return found


def moments(evidence: Evidence, *times_s: Iterable[int]) -> list[int]:
    """Of the times at which anything was learnt, those that are news, and always the last."""
    ordered_s = sorted(set().union(*times_s))
    return ordered_s[bisect_left(ordered_s, evidence.since_s) :] or ordered_s[-1:]


def running_days(samples: Sequence[Sample]) -> Iterator[tuple[int, float, int, str]]:
    """For the 24 hours up to each usable value: their sum and count, and whether any is suspect."""
    known = [one for one in samples if one.usable is not None]
    times_s = [one.time_s for one in known]
    sums = list(accumulate((one.value or 0.0 for one in known), initial=0.0))
    suspects = list(accumulate((not one.trusted for one in known), initial=0))
    for end, time_s in enumerate(times_s, 1):
        start = bisect_right(times_s, time_s - DAY_S)
        doubt = " (suspect)" if suspects[end] > suspects[start] else ""
        yield time_s, sums[end] - sums[start], end - start, doubt
