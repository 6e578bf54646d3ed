"""Slows the embedded broker's reading from a user who floods it, with packets of whatever kind."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

from cryogauge.ingest.access import HOST_USER
from cryogauge.ingest.allowance import Allowances, Rate

# Wider than the inbox's limit, which a flood of messages therefore meets too.
PACKETS = Rate(burst=5000, per_s=100)
MOST_CONNECTIONS = 4  # Of one logger.

_PACKET_BYTES = 2200  # A longer one counts as several.
_PACKETS_A_SIGN_IN = 10
_REFUSAL_S = 0.1
_TELL_EVERY_S = 10


class Pacing:
    """What is not read stays with its sender. `on_throttled` is told the user now and then."""

    def __init__(
        self, on_throttled: Callable[[str], object] = str, rate: Rate | None = PACKETS
    ) -> None:
        self._on_throttled = on_throttled
        self._allowances = Allowances(rate)
        self._told_at: dict[str, float] = {}

    async def sign_in(self, username: str | None) -> None:
        """None is someone who will be refused, and who may be trying again without pause."""
        if username is None:
            await asyncio.sleep(_REFUSAL_S)
        else:
            await self._spend(username, _PACKETS_A_SIGN_IN)

    async def packet(self, username: str, size: int) -> None:
        await self._spend(username, max(size / _PACKET_BYTES, 1))

    async def _spend(self, username: str, packets: float) -> None:
        if username == HOST_USER:
            return
        wait_s, now = self._allowances.wait_s(username), time.monotonic()
        self._allowances.spend(username, packets)
        if wait_s and now >= self._told_at.get(username, -_TELL_EVERY_S) + _TELL_EVERY_S:
            self._told_at[username] = now
            with suppress(Exception):  # The archive may be away.
                await asyncio.to_thread(self._on_throttled, username)
        await asyncio.sleep(wait_s)  # Even with no wait, others get a turn between its packets.
