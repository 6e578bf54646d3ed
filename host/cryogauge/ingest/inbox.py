"""Where messages wait to be stored: within bounds, and fairly between loggers.

Dropping one loses nothing, since a logger keeps its records until it has a receipt.
"""

import heapq
import threading
import time
from collections import deque
from typing import NamedTuple

from cryogauge.ingest.allowance import Allowances, Rate, Timer

# The burst is more than a board's whole journal, so that no honest backlog is slowed.
LOGGER_BYTES = Rate(burst=8 << 20, per_s=2 << 10)
LEAST_BYTES = 512  # What a shorter message counts as.
MOST_OF_A_LOGGER = 8
MOST_BYTES = 64 << 20

# A logger fills its batches to 2 kB while it is behind. A shorter one is likely to be news.
_NEWS_BYTES = 1024
# It hangs up after 15 s. Under overload, to serve all in order would be to answer all too late.
PATIENCE_S = 12


class Letter(NamedTuple):
    logger: str
    subject: str
    payload: bytes
    arrived: float

    @property
    def weight(self) -> int:
        return max(len(self.payload), LEAST_BYTES)


class Inbox:
    """Loggers take turns, those with news first. Each one's letters stay in order."""

    def __init__(self, rate: Rate | None = LOGGER_BYTES, timer: Timer = time.monotonic) -> None:
        self._timer = timer
        self._allowances = Allowances(rate, timer)
        self._changed = threading.Condition()
        self._letters: dict[str, deque[Letter]] = {}
        self._bytes = 0
        # A logger that has letters is in exactly one of these four.
        self._with_news: deque[str] = deque()
        self._others: deque[str] = deque()
        self._given_up: dict[str, None] = {}
        self._held_until: list[tuple[float, str]] = []
        self._throttled: set[str] = set()

    def put(self, logger: str, subject: str, payload: bytes) -> None:
        letter = Letter(logger, subject, payload, self._timer())
        is_news = len(payload) <= _NEWS_BYTES
        with self._changed:
            # Backlogs may fill only half, so that there is always room for news.
            if self._bytes + letter.weight > (MOST_BYTES if is_news else MOST_BYTES // 2):
                return
            self._bytes += letter.weight
            own = self._letters.setdefault(logger, deque())
            own.append(letter)
            if len(own) > MOST_OF_A_LOGGER:
                self._drop(own.popleft())  # It waits for the answer to its newest.
            if len(own) == 1 or logger in self._given_up:
                self._given_up.pop(logger, None)
                self._line_up(logger, self._with_news if is_news else self._others)
                self._changed.notify()

    def take(self, most_bytes: int, timeout_s: float = 0) -> list[Letter]:
        """Those whose turn it is, no two from one logger. Empty if there are none in time."""
        with self._changed:
            if not self._release():
                due_s = self._held_until[0][0] - self._timer() if self._held_until else timeout_s
                self._changed.wait(min(timeout_s, due_s))
                self._release()
            taken: list[Letter] = []
            while most_bytes > 0 and (logger := self._next()) is not None:
                taken.append(letter := self._letters[logger].popleft())
                self._allowances.spend(letter.logger, letter.weight)
                self._bytes -= letter.weight
                most_bytes -= letter.weight
            for letter in taken:
                if own := self._letters[letter.logger]:
                    # One that has come back sends its news behind what it had given up on.
                    has_come_back = own[0].arrived - letter.arrived >= PATIENCE_S
                    self._line_up(letter.logger, self._with_news if has_come_back else self._others)
                else:
                    del self._letters[letter.logger]
            return taken

    def wake(self) -> None:
        with self._changed:
            self._changed.notify()

    def throttled(self) -> set[str]:
        """The loggers that have had to wait for their allowance since this was last asked."""
        with self._changed:
            found, self._throttled = self._throttled, set()
            return found

    def waiting(self) -> tuple[int, float]:
        """How many letters wait for their turn, and the oldest one's age in seconds."""
        with self._changed:
            loggers = (*self._with_news, *self._others, *self._given_up)
            waiting = [self._letters[logger] for logger in loggers]
            now = self._timer()
            oldest = min((own[0].arrived for own in waiting), default=now)
            return sum(map(len, waiting)), now - oldest

    def _drop(self, letter: Letter) -> None:
        """It counts too, but runs up no debt that would outlast the flood."""
        self._bytes -= letter.weight
        if not self._allowances.wait_s(letter.logger):
            self._allowances.spend(letter.logger, letter.weight)

    def _next(self) -> str | None:
        if self._with_news:
            return self._with_news.popleft()
        while self._others:
            logger = self._others.popleft()
            if self._timer() - self._letters[logger][-1].arrived < PATIENCE_S:
                return logger
            self._given_up[logger] = None
        return self._given_up.popitem()[0] if self._given_up else None

    def _line_up(self, logger: str, line: deque[str]) -> None:
        if wait_s := self._allowances.wait_s(logger):
            heapq.heappush(self._held_until, (self._timer() + wait_s, logger))
            self._throttled.add(logger)
        else:
            line.append(logger)

    def _release(self) -> bool:
        """True if it is anyone's turn."""
        while self._held_until and self._held_until[0][0] <= self._timer():
            self._others.append(heapq.heappop(self._held_until)[1])
        return bool(self._with_news or self._others or self._given_up)
