"""Files of a home that only its owner may read, and that a crash leaves either old or new."""

import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from cryogauge.core.disks import hand_over
from cryogauge.core.errors import InputError

FORMAT = 1

Content = TypeVar("Content")


def write_private(path: Path, content: bytes) -> None:
    try:
        if not path.parent.exists():
            path.parent.mkdir(mode=0o700, exist_ok=True)
            hand_over(path.parent, path.parent.parent)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            hand_over(draft, path.parent)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Check its permissions and free space."
        ) from None


def owner_of(folder: Path) -> str | None:
    """None where the system has no name for them."""
    try:
        return folder.owner()
    except (KeyError, NotImplementedError):
        return None


def save_json(path: Path, fields: dict[str, Any]) -> None:
    write_private(path, json.dumps({"format": FORMAT} | fields, indent=1).encode() + b"\n")


def load_json(path: Path, read: Callable[[dict[str, Any]], Content], cure: str) -> Content | None:
    """What `read` makes of the file's fields, or None if there is no such file."""
    try:
        fields = json.loads(path.read_bytes())
        if fields["format"] > FORMAT:
            raise InputError(f"{path}: is from a newer cryogauge. Upgrade cryogauge.")
        return read(fields)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its owner.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path}: is damaged. {cure}") from None
