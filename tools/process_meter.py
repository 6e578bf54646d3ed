"""CPU time and memory of a tool's own processes by role, even of those that it kills."""

import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Self

import psutil

_EVERY_S = 1
_MEMORY_EVERY = 5  # Looks. Sharing pages out among processes is slow.


class Meter:
    """Memory is the proportional set size, in which a page that is shared counts once."""

    def __init__(self, role_of: Callable[[psutil.Process], str]) -> None:
        self._role_of = role_of
        self._seen: dict[psutil.Process, tuple[str, float]] = {}
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self.peak_mb: dict[str, float] = {}

    def __enter__(self) -> Self:
        self._look(with_memory=False)
        self._before = self._cpu_s()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._thread.join()
        self._look(with_memory=True)

    def cpu_s(self) -> dict[str, float]:
        return {role: used_s - self._before.get(role, 0) for role, used_s in self._cpu_s().items()}

    def _cpu_s(self) -> dict[str, float]:
        total: dict[str, float] = {}
        for role, used_s in self._seen.values():
            total[role] = total.get(role, 0) + used_s
        return total

    def _watch(self) -> None:
        looks = 0
        while not self._stopped.wait(_EVERY_S):
            self._look(with_memory=looks % _MEMORY_EVERY == 0)
            looks += 1

    def _look(self, with_memory: bool) -> None:
        me, sizes = psutil.Process(), Counter[str]()
        for process in (me, *me.children(recursive=True)):
            with suppress(psutil.Error):
                role = self._role_of(process)
                self._seen[process] = role, sum(process.cpu_times()[:2])
                if with_memory:
                    sizes[role] += process.memory_full_info().pss
        for role, size in (*sizes.items(), ("all", sizes.total())):
            self.peak_mb[role] = max(self.peak_mb.get(role, 0), size / 1e6)
