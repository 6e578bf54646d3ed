"""Python's own settings, for as long as a host runs in it."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def tuned_for_serving() -> Iterator[None]:
    thresholds, interval_s = gc.get_threshold(), sys.getswitchinterval()
    # Deriving makes many short-lived tuples, and looking among them for cycles took a third of it.
    gc.set_threshold(50_000, 2, 5)
    # After each read or write, the broker waits this long for a thread that is deriving.
    sys.setswitchinterval(0.001)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        sys.setswitchinterval(interval_s)
