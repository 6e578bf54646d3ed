"""How much each logger may send: a burst at once, and then a steady rate."""

import time
from collections.abc import Callable
from typing import NamedTuple

Timer = Callable[[], float]


class Rate(NamedTuple):
    burst: float
    per_s: float


class Allowances:
    """A token bucket for each name. With no `rate`, nobody ever waits."""

    def __init__(self, rate: Rate | None, timer: Timer = time.monotonic) -> None:
        self._rate = rate
        self._timer = timer
        self._full_at: dict[str, float] = {}
        self._tidy_at_size = 1

    def wait_s(self, name: str) -> float:
        """Until it may spend again."""
        if self._rate is None or name not in self._full_at:
            return 0
        return max(self._full_at[name] - self._timer() - self._rate.burst / self._rate.per_s, 0)

    def spend(self, name: str, amount: float) -> None:
        if self._rate is None:
            return
        now = self._timer()
        self._full_at[name] = max(self._full_at.get(name, now), now) + amount / self._rate.per_s
        if len(self._full_at) > self._tidy_at_size:
            self._full_at = {one: at for one, at in self._full_at.items() if at > now}
            self._tidy_at_size = 2 * len(self._full_at)
