"""What `serve` does when it starts and its archive is not there."""

from contextlib import closing
from pathlib import Path

from cryogauge.archive import FILE_NAME, LEFT_BEHIND, Archive
from cryogauge.archive.engines.sqlite_file import RESCUED
from cryogauge.archive.settings import archive_url
from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.service.home import await_archive, whole_home
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.keeping.alarm import Alarm
from cryogauge.service.loggers.identity import PORT_FILE

LOOK_EVERY_S = 1


def open_to_serve(home: Path | None) -> Archive:
    """People are told while it waits for a database. No empty file takes a lost one's place."""
    home = whole_home(home)
    read_host_settings(home)  # It says most of a slip in them.
    refuse_if_lost(home)
    with closing(Alarm(home, wall_clock_s, None, LOOK_EVERY_S)) as alarm:

        def raise_alarm(trouble: str) -> None:
            alarm.follow("archive", trouble)
            alarm.tell()

        return await_archive(home, raise_alarm)


def refuse_if_lost(home: Path) -> None:
    """Where a copy of it is left, opening the archive says more."""
    has_file = any(any(home.glob(name)) for name in (FILE_NAME, RESCUED, LEFT_BEHIND))
    if (home / PORT_FILE).exists() and not has_file and not archive_url(home):
        raise InputError(
            f"{home / FILE_NAME}: is missing from a home that has been served. Put it back, "
            "run `cryogauge restore`, or begin again with `cryogauge init`."
        )
