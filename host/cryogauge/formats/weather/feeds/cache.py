"""What is remembered of a feed between runs: its last good answer, and when to ask again."""

import json
import os
import tempfile
from pathlib import Path

from pydantic import AwareDatetime, BaseModel, Field

from cryogauge.core.errors import InputError

FORMAT_VERSION = 1


class Memory(BaseModel):
    format_version: int = FORMAT_VERSION
    body: str = ""
    received: AwareDatetime | None = None
    last_modified: str = ""
    asked: AwareDatetime | None = None
    wait_s: float = Field(default=0, ge=0, le=1e6)
    failures: int = Field(default=0, ge=0)
    problem: str = ""


def load(path: Path) -> Memory:
    """A missing or damaged file is an empty memory: all that it held can be fetched again."""
    try:
        fields = json.loads(path.read_bytes())
        if fields["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path}: is from a newer cryogauge. Upgrade, or delete the file.")
        return Memory.model_validate(fields)
    except (OSError, ValueError, KeyError, TypeError):
        return Memory()


def save(path: Path, memory: Memory) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            draft.write_text(memory.model_dump_json(), encoding="utf-8")
            os.replace(draft, path)
    except OSError as error:
        raise InputError(
            f"{path.parent}: cannot hold the feed's cache ({error.strerror}). "
            "Check its permissions and the free space."
        ) from None
