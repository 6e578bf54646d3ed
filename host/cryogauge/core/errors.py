"""The two ways in which cryogauge tells a user that something is wrong with their input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class InputError(Exception):
    """Bad input. The message names the file, the line, the cause and the cure, where known."""


class RowError(InputError):
    """About one `row`: a row of a table, or a place in a column. Its reader adds file and line."""

    def __init__(self, row: Any, problem: str) -> None:
        super().__init__(problem)
        self.row = row


class InputWarning(UserWarning):
    """Input that could be used, but only by filling in or leaving out something."""


def give_warning(message: str, stacklevel: int) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(InputWarning(message), stacklevel=stacklevel + 1)
    else:
        collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Keeps this thread's warnings, which Python's own `catch_warnings` cannot do in a server."""
    token = _collected.set(collected := list[str]())
    try:
        yield collected
    finally:
        _collected.reset(token)
