"""How a backup is known: by its first entry, and by the checksum that ends it."""

import hashlib
from pathlib import Path
from typing import BinaryIO

FORMAT = 1
HEADER = "cryogauge-backup.json"
SEAL = b"sha256:"
DIGEST_LENGTH = 64
DRAFT = ".cryogauge-draft-"
PIECE_BYTES = 1 << 20

_NAME_AT = 30  # In a zip file, where the first entry's name begins.


def is_backup(path: Path) -> bool:
    """Whether it began as one, whole or not."""
    with path.open("rb") as file:
        head = file.read(_NAME_AT + len(HEADER))
    return head.startswith(b"PK") and head[_NAME_AT:] == HEADER.encode()


def digest_of(file: BinaryIO) -> bytes:
    """Of all that comes before the checksum's own place, where the file is left."""
    digest, left = hashlib.sha256(), file.seek(0, 2) - DIGEST_LENGTH
    file.seek(0)
    while left > 0 and (piece := file.read(min(left, PIECE_BYTES))):
        digest.update(piece)
        left -= len(piece)
    return digest.hexdigest().encode()
