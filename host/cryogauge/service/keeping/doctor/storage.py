"""The checks of the archive, its backups and its disk."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from cryogauge.archive.backups.contents import RESTORING
from cryogauge.archive.soundness import Soundness
from cryogauge.core.disks import size_text
from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, duration
from cryogauge.service.hosting.certificate_findings import Finding
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.backup import last_backup
from cryogauge.service.keeping.doctor.patient import Patient
from cryogauge.service.keeping.losses import listed
from cryogauge.service.keeping.probes import disk_shortage

_OLD_BACKUP_S = 7 * DAY_S
_BACK_UP = "Run `cryogauge backup FILE`, or add [backup] to host.toml."


def archive(patient: Patient) -> Iterator[Finding]:
    if (patient.home / RESTORING).exists():
        cure = "If none is running, run it again, and it is finished."
        yield Finding("failure", "A restore is half done.", cure)
        return
    if alert := patient.host_alert("archive"):
        yield Finding("failure", f"The running host cannot store records. {alert.message}")
    if isinstance(patient.opened, InputError):
        if not alert:
            raise patient.opened
        return
    database = patient.opened.database
    database.check_integrity()
    if not database.is_current():
        cure = "The next command backs it up and upgrades it."
        yield Finding("warning", "It is of an earlier release.", cure)
        return
    if not alert:
        state = "answers" if patient.archive.is_shared else "is intact"
        yield Finding(
            "ok", f"{database.place} {state}, and takes {size_text(database.size_bytes())}."
        )
    yield from (Finding("warning", caution) for caution in database.cautions())
    soundness = Soundness(database)
    if lost := soundness.lost_records():
        names = listed(f"{name} ({count:,})" for name, count in lost.items())
        cure = "A logger's card may still have them: `cryogauge logger download --card DIR`."
        yield Finding("warning", f"Records are lost at {names}.", cure)
    if awaited := soundness.awaited():
        cure = "They come with the next reports over Wi-Fi or cellular, or else by cable."
        yield Finding("warning", f"Earlier records are still awaited from {listed(awaited)}.", cure)


def backup(patient: Patient) -> Iterator[Finding]:
    schedule = read_host_settings(patient.home).backup
    if alert := patient.host_alert("backup"):
        yield Finding("failure", alert.message)
    elif schedule and not _is_usable(folder := schedule.folder_from(patient.home), patient.home):
        cure = "Mount or make it, or change [backup] in host.toml."
        yield Finding("failure", f"{folder}: is not a folder that can be written.", cure)
    if (last := last_backup(patient.home)) is None:
        cure = "`cryogauge serve` makes the first as it starts." if schedule else _BACK_UP
        yield Finding("warning", "This home has never been backed up.", cure)
        return
    path, age_s = last[0], max(patient.now_s - last[1], 0)
    text = f"The last was made {duration(age_s)} ago, as {path}."
    if schedule and age_s > schedule.overdue_s:
        cure = "Only `cryogauge serve` makes them: see that it runs, and read its log."
        yield Finding("failure", f"{text} The next is overdue.", cure)
    elif not schedule and age_s > _OLD_BACKUP_S:
        yield Finding("warning", text, _BACK_UP)
    elif not os.path.exists(path):
        cure = "Unless it was moved somewhere safe, make another."
        yield Finding("warning", f"{text} It is not there now.", cure)
    elif path.stat().st_dev == patient.home.stat().st_dev:
        yield Finding("ok", f"{text} That is the home's own disk, so keep a copy elsewhere.")
    else:
        yield Finding("ok", text)


def _is_usable(folder: Path, home: Path) -> bool:
    is_yet_to_be_made = folder.parent == home and not os.path.lexists(folder)
    return is_yet_to_be_made or (folder.is_dir() and os.access(folder, os.W_OK))


def disk(patient: Patient) -> Iterator[Finding]:
    home = patient.home
    if shortage := disk_shortage(home):
        yield Finding("failure", shortage)
    elif not os.access(home, os.W_OK):
        cure = "Check its owner, and that its disk is not mounted read-only."
        yield Finding("failure", f"{home}: cannot be written.", cure)
    else:
        yield Finding("ok", f"{size_text(shutil.disk_usage(home).free)} are free.")
