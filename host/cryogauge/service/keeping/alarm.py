"""Raises and clears the host's own alerts. It needs no archive to do so, or to tell people."""

import logging
import time
from collections.abc import Callable
from pathlib import Path

from cryogauge.service.keeping.herald import Herald, Publish
from cryogauge.service.keeping.host_alerts import CONCERNS, HostAlerts, Kind

_LOOKS_TO_CLEAR = 5

_log = logging.getLogger(__name__)


class Alarm:
    """For a caller that looks every `every_s`."""

    def __init__(
        self, home: Path, clock: Callable[[], int], publish: Publish | None, every_s: float
    ) -> None:
        self._clock = clock
        self._every_s = every_s
        self._alerts = HostAlerts(home)
        self._herald = Herald(home, self._alerts, clock, publish, every_s)
        self._otherwise_since: dict[Kind, float] = {}

    def is_raised(self, kind: Kind) -> bool:
        return self._alerts.open(kind) is not None

    def follow(self, kind: Kind, trouble: str | None) -> None:
        """An alert is raised, or cleared, once the change has lasted."""
        alert, concern, now = self._alerts.open(kind), CONCERNS[kind], time.monotonic()
        looks = _LOOKS_TO_CLEAR if alert else concern.looks
        if bool(alert) == bool(trouble):
            self._otherwise_since.pop(kind, None)
            if alert and trouble:
                self._alerts.reword(alert, trouble)
        elif now - self._otherwise_since.setdefault(kind, now) >= looks * self._every_s:
            del self._otherwise_since[kind]
            if alert:
                alert.cleared_s = self._clock()
                _log.warning("%s.", concern.over)
            elif trouble:
                self._alerts.add(kind, trouble, self._clock())
                _log.error("%s. %s", concern.title, trouble)

    def tell(self) -> None:
        """After each look."""
        is_sound = not (self.is_raised("archive") or "archive" in self._otherwise_since)
        self._herald.tend(is_sound)
        self._alerts.save()

    def close(self) -> None:
        self._herald.stop()
