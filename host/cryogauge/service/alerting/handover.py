"""Keeps a message from leaving twice when the lead passes from one process to another."""

import math
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from hashlib import blake2b
from pathlib import Path

from cryogauge.alerts.delivery.courier import Courier
from cryogauge.alerts.delivery.failures import PATIENCE_S
from cryogauge.archive.database import ArchiveError
from cryogauge.service.hosting.reports import PROCESSES
from cryogauge.service.locks import take_lock

# Whoever holds a route for longer than a send can take has hung, and is not waited for.
HUNG_AFTER_S = PATIENCE_S + 5

_RETRY_S = 0.2


class SoleCourier:
    """Holds a lock on its route from picking a message up until it is crossed off.

    The lease cannot do this, since it is lost with the database, and so at the very moment when a
    message that has left cannot be crossed off.
    """

    def __init__(self, courier: Courier, home: Path, route: str, leads: Callable[[], bool]) -> None:
        self._courier = courier
        self._leads = leads
        digest = blake2b(route.encode(), digest_size=8).hexdigest()
        self._path = home / PROCESSES / f"route.{digest}.lock"
        self._refused = math.inf

    def carry_one(self) -> bool:
        if not self._leads():
            return False
        lock = None
        with suppress(OSError):  # A page matters more than its lock.
            if lock := take_lock(self._path):
                self._refused = math.inf
            else:
                self._refused = min(self._refused, time.monotonic())
                if time.monotonic() - self._refused < HUNG_AFTER_S:
                    return False
        with lock or nullcontext():
            while True:
                try:
                    return self._courier.carry_one()
                except ArchiveError:
                    if not self._courier.has_to_cross_off:
                        raise
                time.sleep(_RETRY_S)
