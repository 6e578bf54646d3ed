"""A battery that is low, or on course to be before anyone could come with a new one."""

from collections import deque
from collections.abc import Iterator, Mapping
from itertools import combinations
from statistics import median
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.hold import HeldRule
from cryogauge.alerts.phrases import caveat, doubt
from cryogauge.alerts.rule import NewsRule, Verdict
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, duration
from cryogauge.core.units import amount

LEAD_ACID_LOW_V = 11.8
_TREND_DAYS = 14
_FEWEST_DAYS = 5


class Battery(NewsRule, HeldRule):
    shows_trend: ClassVar[bool] = True

    kind: Literal["battery"]
    channel: Channel = "battery_v"
    below: float | None = Field(None, gt=0, description="Default: where the logger cuts back.")
    within_days: float = Field(14, ge=0, le=180)
    hysteresis: float = Field(0.1, ge=0)

    def describe(self) -> str:
        return "Battery running out"

    def identity(self) -> str:
        return f"{self.channel}|{self._limit}|{float(self.within_days)}"

    @property
    def _limit(self) -> float:
        return float(self.below or LEAD_ACID_LOW_V)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        """Judged by each day's lowest voltage, so that sun on a solar panel clears nothing."""
        if not (news := evidence.samples(self.channel)):
            return
        first_s, limit = news[0].time_s, amount(self._limit, self.channel)
        earlier = evidence.before(self.channel, first_s, (_TREND_DAYS + 1) * DAY_S)
        lows: dict[int, float] = {}
        days_left: dict[int, float | None] = {}
        last_day: deque[tuple[int, float]] = deque()  # Rising, so its first is the lowest.
        for sample in (*earlier, *news):
            if (value := sample.usable) is None:
                continue
            time_s, day = sample.time_s, sample.time_s // DAY_S
            if sample.trusted:
                lows[day] = min(value, lows.get(day, value))
            while last_day and last_day[-1][1] >= value:
                last_day.pop()
            last_day.append((time_s, value))
            while last_day[0][0] <= time_s - DAY_S:
                last_day.popleft()
            if time_s < first_s:
                continue
            if day not in days_left:
                days_left[day] = _days_to(self._limit, lows, day) if self.within_days else None
            left, volts = days_left[day], amount(value, self.channel)
            if value < self._limit:
                message = f"Measured {volts}{caveat(sample)}, below the limit of {limit}"
                brief = f"{volts}{doubt(sample)}, below limit {limit}"
                yield Verdict(time_s, True, message, value, self._limit - value, brief)
            elif left is not None and left <= self.within_days:
                when = f"in about {duration(max(round(left), 1) * DAY_S)}"
                message = f"Measured {volts}; its daily low is on course for {limit} {when}"
                brief = f"{volts}, at limit {limit} {when}"
                yield Verdict(time_s, True, message, value, self._limit - value, brief)
            elif (
                sample.trusted
                and round(last_day[0][1] - self._limit, 9) >= self.hysteresis
                and (left is None or left > 2 * self.within_days)
            ):
                yield Verdict(time_s, False, f"measured {volts}", brief=f"{volts}, limit {limit}")


def _days_to(limit: float, lows: Mapping[int, float], today: int) -> float | None:
    """By the median of the slopes between whole days' lows, which one cold night does not move."""
    days = [day for day in range(today - _TREND_DAYS, today) if day in lows]
    # A new battery, or a charge, ends the trend that went before.
    highest = max(days, key=lambda day: lows[day], default=today)
    days = [day for day in days if day >= highest]
    if len(days) < _FEWEST_DAYS:
        return None
    slope = median((lows[b] - lows[a]) / (b - a) for a, b in combinations(days, 2))
    expected = median(lows[day] + slope * (today - day) for day in days)
    return max((limit - expected) / slope, 0) if slope < 0 else None
