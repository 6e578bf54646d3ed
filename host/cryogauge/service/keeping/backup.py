"""Making a backup, and knowing of the last one."""

import tempfile
from contextlib import suppress
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.archive.backups.contents import LAST_BACKUP
from cryogauge.archive.backups.reading import Backup, unpack
from cryogauge.archive.backups.writing import BY_HAND, write_backup
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.core.times import wall_clock_s
from cryogauge.service.home import whole_home


def back_up(file: Path | str, home: Path | None = None) -> Backup:
    """Write the whole home to one file. It is safe beside a running host, and upgrades nothing."""
    with Archive(whole_home(home), upgrade=False) as archive:
        path = Path(file).expanduser()
        backup = write_backup(archive.home, archive.database, path, BY_HAND, wall_clock_s())
    note_backup(archive.home, backup)
    return backup


def verify_backup(file: Path | str) -> Backup:
    """Check all that a restore would. It is unpacked in the temporary folder meanwhile."""
    with tempfile.TemporaryDirectory() as folder:
        return unpack(Path(file).expanduser().absolute(), Path(folder))


def note_backup(home: Path, backup: Backup) -> None:
    with suppress(InputError):  # A home whose disk is full is in most need of a backup.
        save_json(home / LAST_BACKUP, {"file": str(backup.path), "made_s": backup.made_s})


def last_backup(home: Path) -> tuple[Path, int] | None:
    """Its file, and when it was made."""
    return load_json(
        home / LAST_BACKUP, lambda f: (Path(f["file"]), int(f["made_s"])), "Delete it."
    )
