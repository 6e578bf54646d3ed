"""What a host is made of."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import NamedTuple, Protocol

# What is wrong with each part, or None.
Troubles = dict[str, str | None]


class Waiting(NamedTuple):
    """The messages that a process has received and not yet stored."""

    messages: int
    oldest_s: float


class Part(Protocol):
    def start(self) -> None: ...
    def stop(self) -> None: ...
    def trouble(self) -> str | None: ...


class Watched:
    """Something that the host needs, and does not run."""

    def __init__(self, trouble: Callable[[], str | None]) -> None:
        self._trouble = trouble

    def start(self) -> None:
        pass

    def stop(self) -> None:
        pass

    def trouble(self) -> str | None:
        return self._trouble()


def start_all(parts: Iterable[Part], stack: ExitStack) -> None:
    """The stack stops them, the last first."""
    for part in parts:
        part.start()
        stack.callback(part.stop)
