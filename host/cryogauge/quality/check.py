"""What every check has: a kind, a channel, and the limits that it takes when none are given."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, Self

from cryogauge.core.settings import Channel, Settings
from cryogauge.core.times import HOUR_S
from cryogauge.quality.calibration import State, Step

# Values further apart than this say nothing of each other.
NEIGHBOUR_S = 3 * HOUR_S


class Finding(NamedTuple):
    flag: int
    reason: str


class Check(Settings):
    """A kind of check gives `defaults` and `test`.

    Only what no real event can cause may fail, since a failed value raises no alert.
    """

    # Settings by patterns of channel names. The first that fits counts; None means no check.
    defaults: ClassVar[Mapping[str, Mapping[str, Any] | None]] = {}
    # Whether a value must be judged again once the next one is here.
    looks_ahead: ClassVar[bool] = False
    # Whether it needs the value's time, and so passes over a record whose clock was lost.
    timed: ClassVar[bool] = True

    kind: str
    channel: Channel
    enabled: bool = True

    @classmethod
    @lru_cache(maxsize=16384)  # Stations share them, which saves both time and memory.
    def default_for(cls, channel: str) -> Self | None:
        for pattern, settings in cls.defaults.items():
            if fnmatchcase(channel, pattern):
                given: dict[str, Any] = {"channel": channel, **(settings or {})}
                return None if settings is None else cls(**given)
        return None

    def hints(self) -> tuple[str, ...]:
        """Other channels that it reads if they are there."""
        return ()

    def test(
        self, state: State, number: float, following: float | None, record: Step
    ) -> Finding | None:
        """Called in order of time for each value that has not failed. None means that it passes.

        `following` is the channel's next number, if the check `looks_ahead` and there is one.
        """
        raise NotImplementedError

    def _needs(self, *names: str) -> Self:
        if self.enabled and all(getattr(self, name) is None for name in names):
            raise ValueError(f"it has no limit. Give {' or '.join(names)}, or enabled = false")
        return self
