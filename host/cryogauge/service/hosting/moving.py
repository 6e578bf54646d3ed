"""Moves a home's archive from SQLite into PostgreSQL."""

from functools import partial
from pathlib import Path

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.archive.moving import Moved, move_to_postgres
from cryogauge.archive.settings import SETTINGS_FILE, checked_url, with_password
from cryogauge.archive.transfer import Progress
from cryogauge.core.errors import InputError
from cryogauge.service.home import whole_home
from cryogauge.service.hosting.settings import change_host_settings, read_host_settings
from cryogauge.service.locks import SERVING, take_lock


def move_archive(
    url: str | None = None,
    home: Path | None = None,
    *,
    password: str | None = None,
    progress: Progress = lambda *_: None,
) -> Moved:
    """Into the empty database at `url`, or else the one that the home's settings name.

    The settings change last. After an interruption it can be run again.
    """
    home = whole_home(home)
    chosen = read_host_settings(home).archive.url
    if not (home / FILE_NAME).exists():
        with Archive(home) as present:  # Or it says that there is none.
            raise InputError(
                f"{home}: its archive is in {present.database.place} already, so there is nothing "
                "to move. To change server, use `cryogauge backup` and `cryogauge restore`."
            )
    url = _address(url or chosen, password, home)
    serving = take_lock(home / SERVING)
    if serving is None:
        raise InputError(
            f"{home}: `cryogauge serve` is running on this home. Stop it first: "
            "loggers keep their records until it is back."
        )
    with serving:
        switch = partial(change_host_settings, home, archive={"url": url})
        return move_to_postgres(home, url, switch, progress)


def _address(url: str | None, password: str | None, home: Path) -> str:
    if url is None:
        raise InputError(
            "Say where the archive is to go: give an address such as "
            f"postgresql://USER@HOST/DATABASE, or put it in {home / SETTINGS_FILE} "
            "as the url of [archive]."
        )
    try:
        checked_url(url)
    except ValueError as error:
        raise InputError(f"URL: {error}.") from None
    return url if password is None else with_password(url, password)
