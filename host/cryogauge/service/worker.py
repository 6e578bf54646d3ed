"""A background thread that does rounds of work, and says when it cannot."""

import logging
import math
import threading
import time
from collections.abc import Callable

from cryogauge.core.errors import InputError

STUCK_AFTER_S = 300
STOPPED = "its thread has stopped"
STUCK = "its thread is stuck"

_log = logging.getLogger(__name__)


class Stopping(BaseException):
    """Ends a round that was cut short because the host is stopping. It is no failure."""


class Worker:
    """A round that returns True has more to do, and is followed at once by another."""

    def __init__(
        self,
        name: str,
        do_round: Callable[[], bool],
        every_s: float,
        stuck_after_s: float = math.inf,
    ) -> None:
        self._do_round = do_round
        self._every_s = every_s
        self._stuck_after_s = stuck_after_s
        self._round_began = math.inf
        self._woken = threading.Event()
        self._failure: str | None = None
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self.stopping = False

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self, wait_s: float = 5) -> None:
        self.stopping = True
        self.wake()
        self._thread.join(timeout=wait_s)

    def trouble(self) -> str | None:
        if not self._thread.is_alive():
            return STOPPED
        if time.monotonic() - self._round_began > self._stuck_after_s:
            return STUCK
        return self._failure

    def _run(self) -> None:
        while not self.stopping:
            self._woken.clear()
            self._round_began = time.monotonic()
            try:
                more, self._failure = self._do_round(), None
            except Stopping:
                return
            except Exception as error:
                failure = str(error) or type(error).__name__
                if failure != self._failure:
                    unexpected = not isinstance(error, InputError)
                    _log.error("%s: %s", self._thread.name, error, exc_info=unexpected)
                more, self._failure = False, failure
            self._round_began = math.inf
            if not more and not self.stopping:
                self._woken.wait(self._every_s)
