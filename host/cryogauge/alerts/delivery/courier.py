"""Carries one route's messages out of the outbox. Each route has its own, on its own thread."""

import logging
import time
from collections.abc import Callable

from cryogauge.alerts import history
from cryogauge.alerts.delivery.failures import attempt
from cryogauge.alerts.delivery.settings import MQTT
from cryogauge.alerts.delivery.wording import Notice
from cryogauge.archive import Archive
from cryogauge.archive.outbox import Message

# It is given a notice and its urgency, and raises if the notice has not left.
Sender = Callable[[Notice, int], None]

FIRST_RETRY_S = 2.0
LONGEST_RETRY_S = 300.0

_log = logging.getLogger(__name__)


class Courier:
    """A message is removed only after it has left, so a crash may repeat one but loses none."""

    def __init__(
        self,
        archive: Archive,
        route: str,
        send: Sender,
        clock: Callable[[], int],
        longest_retry_s: float = LONGEST_RETRY_S,
        timer: Callable[[], float] = time.monotonic,
    ) -> None:
        self._archive = archive
        self._route = route
        self._send = send
        self._clock = clock
        self._longest_retry_s = longest_retry_s
        self._timer = timer
        self._pause_s = 0.0
        self._failed_at = 0.0
        self._hurried = False
        # Sent, but not yet crossed off: a full disk must not make it leave again and again.
        self._sent: Message | None = None

    @property
    def has_to_cross_off(self) -> bool:
        return self._sent is not None

    def hurry(self) -> None:
        """A new message does not sit out the long pause that older ones have earned."""
        self._hurried = True

    def carry_one(self) -> bool:
        """True if one has left."""
        if self._sent is None:
            pause_s = min(self._pause_s, FIRST_RETRY_S) if self._hurried else self._pause_s
            if pause_s and self._timer() - self._failed_at < pause_s:
                return False
            self._hurried = False
            if (message := self._archive.outbox.next(self._route)) is None:
                return False
            notice = Notice(message.subject, message.body)
            if failure := attempt(lambda: self._send(notice, message.urgency)):
                self._failed(message, failure)
                return False
            self._sent, self._pause_s = message, 0.0
        self._cross_off(self._sent)
        self._sent = None
        return True

    def _cross_off(self, message: Message) -> None:
        archive, now_s = self._archive, self._clock()
        with archive.transaction():
            archive.outbox.remove(message.id)
            archive.outbox.note_attempt(self._route, now_s, None)
            if self._route != MQTT and message.alert_id:
                text = f"{self._route}: {message.body}"
                archive.history.add(message.alert_id, now_s, history.SENT, text)

    def _failed(self, message: Message, failure: str) -> None:
        archive, now_s = self._archive, self._clock()
        self._pause_s = min(2 * self._pause_s or FIRST_RETRY_S, self._longest_retry_s)
        self._failed_at = self._timer()
        if archive.outbox.route(self._route).failure != failure:
            _log.error("Route %s is failing: %s", self._route, failure)
        with archive.transaction():
            archive.outbox.tried(message.id)
            archive.outbox.note_attempt(self._route, now_s, failure)
            if not message.attempts and message.alert_id:
                text = f"{self._route}: {failure}. It will be tried again"
                archive.history.add(message.alert_id, now_s, history.FAILED, text)
