"""Reads a backup, and trusts nothing in it."""

import json
import os
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile, ZipInfo

from cryogauge.archive.backups import marks
from cryogauge.archive.backups.contents import ARCHIVE, may_hold
from cryogauge.archive.schema import REVISION
from cryogauge.core.disks import size_text, sync_path
from cryogauge.core.errors import InputError
from cryogauge.core.times import LATEST_S

_LARGEST_HEADER_BYTES = 64 << 20
_ANOTHER = "Use another copy, or an older backup."


class Backup(NamedTuple):
    path: Path
    made_s: int
    reason: str
    home: str  # Where it was made.
    archive_format: str


def describe_backup(path: Path) -> Backup:
    """What it says of itself, unchecked."""
    with _opened(path, check=False) as zipped:
        return _header(path, zipped)[0]


def unpack(path: Path, folder: Path) -> Backup:
    """Into an empty folder, checking every byte, every name and the archive."""
    with _opened(path, check=True) as zipped:
        backup, modified_s = _header(path, zipped)
        entries = _checked_entries(path, zipped.infolist()[1:])
        needed, free = sum(one.file_size for one in entries), shutil.disk_usage(folder).free
        if free < needed:
            raise InputError(
                f"{path}: needs {size_text(needed)} once unpacked, and the disk of {folder} has "
                f"{size_text(free)} free. Make room."
            )
        for entry in entries:
            _extract(zipped, entry, folder, modified_s.get(entry.filename))
        for inside, _, _ in os.walk(folder):
            sync_path(Path(inside))
    revision = check_archive_file(folder / ARCHIVE, f"{path}: its archive")
    if revision > REVISION:
        raise InputError(
            f"{path}: its archive has format {revision}, from a newer cryogauge; this one reads "
            f"up to {REVISION}. Upgrade cryogauge."
        )
    return backup._replace(archive_format=revision)


def check_archive_file(path: Path, what: str) -> str:
    """Reads every page of an SQLite archive that nobody has open. Gives its format."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as plain:
            (verdict,) = plain.execute("PRAGMA quick_check(1)").fetchone()
            if verdict == "ok":
                return str(
                    plain.execute("SELECT max(version_num) FROM alembic_version").fetchone()[0]
                )
    except sqlite3.Error as error:
        verdict = str(error)
    raise InputError(f"{what} is damaged ({verdict.splitlines()[-1]}). Restore an older backup.")


@contextmanager
def _opened(path: Path, check: bool) -> Iterator[ZipFile]:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path}: {cause}. Name a file that `cryogauge backup` wrote.")
        if not marks.is_backup(path):
            raise InputError(f"{path}: is not a backup. Name a file that `cryogauge backup` wrote.")
        with path.open("rb") as file, ZipFile(file) as zipped:
            _header(path, zipped)  # A newer format may be sealed in another way.
            if check and marks.digest_of(file) != file.read():
                raise InputError(f"{path}: is damaged: its checksum is wrong. {_ANOTHER}")
            yield zipped
    except (BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is cut short or damaged. {_ANOTHER}") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be unpacked ({error.strerror or error}). Check its permissions and "
            "the free space, or use another copy."
        ) from None


def _header(path: Path, zipped: ZipFile) -> tuple[Backup, dict[str, int]]:
    with zipped.open(marks.HEADER) as entry:
        fields: dict[str, Any] = json.loads(entry.read(_LARGEST_HEADER_BYTES))
    if fields["format"] > marks.FORMAT:
        raise InputError(
            f"{path}: this backup has format {fields['format']}, from a newer cryogauge; this one "
            f"reads up to {marks.FORMAT}. Upgrade cryogauge."
        )
    texts = (str(fields[name]) for name in ("reason", "home", "archive_format"))
    modified_s = {name: _time_s(value) for name, value in dict(fields["modified_s"]).items()}
    return Backup(path, _time_s(fields["made_s"]), *texts), modified_s


def _time_s(value: int) -> int:
    return int(max(0, min(value, LATEST_S)))


def _checked_entries(path: Path, entries: list[ZipInfo]) -> list[ZipInfo]:
    names: set[str] = set()
    for entry in entries:
        name = entry.filename
        if name in names or not may_hold(name):
            raise InputError(
                f"{path}: holds {name[:80]!r}, which no backup does, so it has been tampered with. "
                + _ANOTHER
            )
        names.add(name)
    if ARCHIVE not in names:
        raise InputError(f"{path}: holds no archive. {_ANOTHER}")
    return entries


def _extract(zipped: ZipFile, entry: ZipInfo, folder: Path, modified_s: int | None) -> None:
    """Whatever it claims to be, it becomes a plain file that only its owner reads."""
    path = folder / entry.filename
    for parent in reversed(Path(entry.filename).parents):
        (folder / parent).mkdir(mode=0o700, exist_ok=True)
    path.touch(0o600 | entry.external_attr >> 16 & 0o100, exist_ok=False)
    with zipped.open(entry) as packed, path.open("wb") as file:
        shutil.copyfileobj(packed, file, marks.PIECE_BYTES)
        file.flush()
        if modified_s is not None:
            os.utime(path, (modified_s, modified_s))
        os.fsync(file.fileno())
