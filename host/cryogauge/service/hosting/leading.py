"""Of a home's processes, the one that holds the archive's lease does the duties."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import ExitStack

from cryogauge.archive import Archive
from cryogauge.service.hosting.duties import Duties
from cryogauge.service.hosting.parts import Troubles, start_all
from cryogauge.service.worker import STOPPED, STUCK, STUCK_AFTER_S, Worker

LAPSE_S = 10
# A leader that cannot renew its lease stands back well before another can take it.
_TRUSTED_S = 0.7 * LAPSE_S

_log = logging.getLogger(__name__)


class Leading:
    """Duties can be slow to start and stop, so the lease is renewed on a thread of its own."""

    def __init__(self, archive: Archive, make_duties: Callable[[], Duties], every_s: float) -> None:
        self._archive = archive
        self._make_duties = make_duties
        self._lease = archive.lease("duties", lapse_s=LAPSE_S)
        self._renewed = self._resigned = -math.inf
        self._term = ExitStack()
        self._renewing = Worker("lease", self._renew, every_s)
        self._changing = Worker("leading", self._change, every_s, STUCK_AFTER_S)
        self.duties: Duties | None = None

    def start(self) -> None:
        self._renewing.start()
        self._changing.start()

    def stop(self) -> None:
        self._changing.stop(wait_s=30)
        self._end_term()
        self._renewing.stop()
        self._renewed = -math.inf
        self._lease.release()

    def trouble(self) -> str | None:
        return self._renewing.trouble() or self._changing.trouble()

    def leads(self) -> bool:
        """Whether it is certain that no other process does."""
        return time.monotonic() - self._renewed < _TRUSTED_S

    def troubles_of_duties(self) -> Troubles | None:
        duties = self.duties
        return {name: part.trouble() for name, part in duties.parts.items()} if duties else None

    def _renew(self) -> bool:
        asked, led = time.monotonic(), self.leads()
        if asked - self._resigned < LAPSE_S:
            self._renewed = -math.inf
            self._lease.release()
        else:
            self._renewed = asked if self._lease.hold() else -math.inf
        if self.leads() != led:
            self._changing.wake()
        return False

    def _change(self) -> bool:
        if self.duties is None:
            if self.leads() and time.monotonic() - self._resigned >= LAPSE_S:
                self._begin_term()
        elif not self.leads():
            self._end_term()
            _log.warning("This process no longer leads.")
        elif {STOPPED, STUCK} & set((self.troubles_of_duties() or {}).values()):
            _log.error("This process gives up the lead: %s", self.troubles_of_duties())
            self._end_term()
            self._resigned = time.monotonic()
        return False

    def _begin_term(self) -> None:
        with ExitStack() as stack:
            try:
                duties = self._make_duties()
                start_all(duties.parts.values(), stack)
            except Exception:
                self._resigned = time.monotonic()  # Another may fare better.
                raise
            self._term, self.duties = stack.pop_all(), duties
        _log.warning("This process leads.")

    def _end_term(self) -> None:
        self.duties = None
        self._term.close()
