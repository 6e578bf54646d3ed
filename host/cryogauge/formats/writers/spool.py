"""For files that cannot be written from start to end: they are finished on disk, then read."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from cryogauge.core.errors import InputError

_PIECE_BYTES = 1 << 20


def spooled(write: Callable[[Path], None]) -> Iterator[bytes]:
    try:
        with tempfile.TemporaryDirectory(prefix="cryogauge-") as folder:
            path = Path(folder, "export")
            write(path)
            with path.open("rb") as file:
                yield from iter(lambda: file.read(_PIECE_BYTES), b"")
    except OSError as error:
        raise InputError(
            f"{tempfile.gettempdir()}: the export cannot be put together here "
            f"({error.strerror or error}). Free some space, or set TMPDIR to another folder."
        ) from None
