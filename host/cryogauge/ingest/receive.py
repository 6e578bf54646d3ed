"""From a logger's message to the receipt for it."""

from collections.abc import Callable

from cryogauge.archive import Archive
from cryogauge.ingest.decode import decode_batch
from cryogauge.ingest.store import store_records
from cryowire.binary import WireError
from cryowire.messages import MAX_MESSAGE_BYTES, Receipt

THROTTLED = "throttled"


def receive(
    archive: Archive, logger: str, message: bytes, clock: Callable[[], int]
) -> Receipt | None:
    """The receipt, once the records are on disk. A damaged message is set aside and gets none."""
    try:
        batch = decode_batch(message)
    except WireError as error:
        kind = "oversized" if len(message) > MAX_MESSAGE_BYTES else "corrupt"
        set_aside(archive, logger, kind, str(error), message, clock())
        return None
    stored = store_records(
        archive,
        logger,
        batch.journal_id,
        batch.layout,
        batch.records,
        clock(),
        journal_end=batch.journal_end,
        room=batch.room,
    )
    return Receipt(batch.journal_id, batch.token, stored.next_wanted, clock())


def set_aside(
    archive: Archive, logger: str, kind: str, reason: str, message: bytes, now_s: int
) -> None:
    if known := archive.stations.logger(logger):
        archive.rejects.add(known.id, kind, reason, message, now_s)


def note_throttled(archive: Archive, logger: str, now_s: int) -> None:
    reason = (
        "it sends faster than a logger may, so it is held back. It keeps its records meanwhile. "
        "Check its firmware, and that nothing else has its password"
    )
    set_aside(archive, logger, THROTTLED, reason, b"", now_s)
