"""Takes a virtual board through a winter, with the mishaps that a winter brings."""

from collections.abc import Iterator

from cryogauge.core.times import HOUR_S
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.rig.winters.winter import Winter

# As shares of the winter. One cut falls inside an outage, so that records are made with no clock.
_OUTAGES = ((0.20, 0.21), (0.41, 0.46), (0.63, 0.645), (0.80, 0.82))
_POWER_CUTS = (0.05, 0.31, 0.43, 0.56, 0.72)
_OFF_S = 240


class Replay:
    """Iterate to run it: each item is a time shortly after a slot for sending."""

    def __init__(self, board: VirtualBoard, winter: Winter) -> None:
        self._board = board
        self._winter = winter
        first_s = winter.start_s + -winter.start_s % winter.send_every_s
        self._slots_s = range(first_s, winter.end_s + 1, winter.send_every_s)
        self.outages = 0

    def __len__(self) -> int:
        return len(self._slots_s)

    def __iter__(self) -> Iterator[int]:
        board, winter, count = self._board, self._winter, len(self)
        for channel, values in winter.signals.items():
            board.set_series(channel, winter.start_s, HOUR_S, values)
        outages = [range(int(count * a), int(count * b) + 1) for a, b in _OUTAGES]
        cuts = [int(count * share) for share in _POWER_CUTS]
        link_up = True
        faults: dict[str, str] = {}
        for step, slot_s in enumerate(self._slots_s):
            if link_up == any(step in outage for outage in outages):
                link_up = not link_up
                board.set_link(link_up)
                self.outages += not link_up
            if step in cuts:
                board.cut_power(_OFF_S, after_flash_operations=cuts.index(step))
            broken = {name: "unplugged" for name, a, b in winter.unplugged if a <= slot_s < b}
            if broken != faults:
                board.set_faults(**(faults := broken))
            board.run_until(slot_s + 2 * _OFF_S)
            yield board.now_s
