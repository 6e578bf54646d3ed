"""What a restore cannot bring back, said by name where the archive that it replaces still opens."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.archive.settings import archive_url
from cryogauge.core.errors import InputError
from cryogauge.formats import text

_MOST_NAMES = 20


def cautions(restored: Archive, home: Path, was_shared: bool) -> list[str]:
    found = []
    if was_shared and not archive_url(home):
        found.append(
            "The archive was in PostgreSQL, and is now in this home's own file, with no workers. "
            "That database was not touched. `cryogauge move-archive` moves this one into another."
        )
    with suppress(InputError), Archive(home, upgrade=False) as replaced:
        if replaced.database.is_current():
            found += _differences(replaced, restored)
    return found


def _differences(replaced: Archive, restored: Archive) -> list[str]:
    now, then = _passwords(replaced), _passwords(restored)
    users = {one.name: (one.role, one.password_hash) for one in replaced.accounts.users()}
    lists = {
        "Stations that the backup lacks, whose loggers will be refused": now.keys() - then.keys(),
        "Stations re-keyed or revoked since the backup, which has their old credentials": [
            name for name in now.keys() & then.keys() if now[name] != then[name]
        ],
        "Users removed or changed since the backup, who are back as they were": [
            one.name
            for one in restored.accounts.users()
            if users and users.get(one.name) != (one.role, one.password_hash)
        ],
    }
    return [f"{what}: {listed(names)}." for what, names in lists.items() if names]


def _passwords(archive: Archive) -> dict[str, list[str]]:
    stations = archive.stations
    return {row.name: [one.password for one in stations.loggers(row.id)] for row in stations.live()}


def listed(names: Iterable[str]) -> str:
    return text.listed(sorted(names), _MOST_NAMES)
