"""What `serve` does when it starts and its archive is not there."""

from contextlib import closing
from pathlib import Path

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.settings import archive_url
from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.service.home import await_archive, whole_home
from cryogauge.service.keeping.alarm import Alarm
from cryogauge.service.loggers.identity import PORT_FILE

LOOK_EVERY_S = 1


def open_to_serve(home: Path | None) -> Archive:
    """People are told while it waits for a database. No empty file takes a lost one's place."""
    home = whole_home(home)
    if (home / PORT_FILE).exists() and not (home / FILE_NAME).exists() and not archive_url(home):
        rescued = max((path.name for path in home.glob("archive-lost-*Z.db")), default=None)
        put_back = f"Rename {rescued} to that" if rescued else "Put it back"
        raise InputError(
            f"{home / FILE_NAME}: is missing from a home that has been served. {put_back}, "
            "run `cryogauge restore`, or begin again with `cryogauge init`."
        )
    with closing(Alarm(home, wall_clock_s, None, LOOK_EVERY_S)) as alarm:

        def raise_alarm(trouble: str) -> None:
            alarm.follow("archive", trouble)
            alarm.tell()

        return await_archive(home, raise_alarm)
