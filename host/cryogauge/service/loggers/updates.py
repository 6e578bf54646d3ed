"""Updating a logger over its link: queueing a version, handing it out, and how that went."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.archive.stations import Logger
from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json, save_json
from cryogauge.core.times import iso
from cryogauge.field.package import Package
from cryogauge.field.uplink import carries_mqtt
from cryogauge.service.loggers.identity import key_of
from cryogauge.service.loggers.provision import logger_of, slot_for
from cryogauge.service.loggers.told import note_told
from cryogauge.service.stations import Station, credentials
from cryowire.binary import WireError
from cryowire.updates import Request

UPDATES_FOLDER = "updates"

_PROBLEM = "update"
_STAGES = {
    "waiting": "is waiting for the logger's next report",
    "downloading": "is on its way: the logger has {percent}% of it",
    "on_trial": "is on the logger, and has yet to report",
    "installed": "is installed, and has reported",
    "rolled_back": (
        "failed to report, so the logger went back to the version before. Check the links and "
        "the broker in the station file"
    ),
    "refused": (
        "was refused: it is older than the logger's last deployment, lacks the logger's key, or "
        "does not fit its flash. Queue it again, or update by cable"
    ),
}


@dataclass(frozen=True)
class UpdateState:
    serial: int
    queued_s: int
    stage: str
    done_bytes: int
    total_bytes: int

    def __str__(self) -> str:
        stage = _STAGES[self.stage].format(percent=100 * self.done_bytes // self.total_bytes)
        return f"The update of {iso(self.queued_s)} {stage}."


def queue_update(archive: Archive, station: Station, now_s: int | None = None) -> UpdateState:
    """Offer the logger this release's firmware with the station's present file."""
    if not carries_mqtt(logger_of(station.settings).links):
        raise InputError(
            f"The file of station {station.name} has no Wi-Fi or cellular link, which an update "
            "needs to arrive by and to report by. Add one, or update by cable with --port."
        )
    now_s = station.now_s() if now_s is None else now_s
    return queue_slot(archive, station, slot_for(archive, station, now_s), now_s)


def queue_slot(
    archive: Archive, station: Station, slot: dict[str, bytes], now_s: int
) -> UpdateState:
    """It takes the place of any update that is still waiting."""
    logger = credentials(archive, station)
    path = _package_path(archive, logger)
    with archive.transaction():
        outcomes = _outcomes(archive, logger)
        # A refused offer may have carried any number at all, so those push nothing on.
        used = [serial for serial, outcome in outcomes.items() if outcome != "refused"]
        with suppress(InputError):
            used += [old.serial] if (old := Package.load(path)) else []
        serial = max([now_s, *(serial + 1 for serial in used)])
        while serial in outcomes:
            serial += 1
        package = Package(serial, now_s, slot)
        package.save(path)
        archive.stations.set_problem(station.id, _PROBLEM, None)
    return UpdateState(serial, now_s, "waiting", 0, package.size)


def update_state(archive: Archive, station: Station) -> UpdateState | None:
    """Of the update that was queued last, if any."""
    logger = credentials(archive, station)
    package = Package.load(_package_path(archive, logger))
    return _state(archive, logger, package) if package else None


def cancel_update(archive: Archive, station: Station) -> None:
    """Stop offering it. A logger that already has all of it will still try it."""
    logger = credentials(archive, station)
    for path in (_package_path(archive, logger), _progress_path(archive, logger)):
        path.unlink(missing_ok=True)
    archive.stations.set_problem(station.id, _PROBLEM, None)


@dataclass(frozen=True)
class _Pending:
    logger: Logger
    key: bytes
    package: Package


class UpdateDesk:
    """The running host's side. Another process may queue or cancel at any time."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._folder = archive.home / UPDATES_FOLDER
        self._seen: dict[str, tuple[tuple[int, int], _Pending | None]] = {}

    def offer(self, name: str) -> bytes | None:
        """To go ahead of a receipt, until the logger has told how the update went."""
        pending = self._pending(name)
        if pending is None:
            return None
        logger, package = pending.logger, pending.package
        outcome = _outcomes(self._archive, logger).get(package.serial)
        if outcome is None:
            return package.offer.encode(pending.key)
        self._seen[name] = self._seen[name][0], None
        if outcome == "installed":
            with suppress(InputError):  # Receipts must go on.
                note_told(self._archive.home, name, package.files)
        else:
            state = _state(self._archive, logger, package)
            self._archive.stations.set_problem(logger.station_id, _PROBLEM, str(state))
        return None

    def answer(self, name: str, message: bytes) -> bytes | None:
        pending = self._pending(name)
        try:
            request = Request.decode(message)
        except WireError:
            return None
        if pending is None or request.serial != pending.package.serial:
            return None
        content = pending.package.by_digest.get(request.digest)
        if request.digest != pending.package.offer.digest:
            progress = {"serial": request.serial, "switched": not request.digest}
            progress["done_bytes"] = min(request.done_bytes + request.offset, pending.package.size)
            save_json(_progress_path(self._archive, pending.logger), progress)
        return None if content is None else request.answer(pending.key, content)

    def _pending(self, name: str) -> _Pending | None:
        try:
            status = (self._folder / f"{name}.update").stat()
        except OSError:
            return None
        version = status.st_ino, status.st_mtime_ns
        if name not in self._seen or self._seen[name][0] != version:
            self._seen[name] = version, self._load(name)
        return self._seen[name][1]

    def _load(self, name: str) -> _Pending | None:
        archive = self._archive
        logger = archive.stations.logger(name)
        if logger is None:
            return None
        try:
            package = Package.load(_package_path(archive, logger))
            key = key_of(archive, logger, "update")
        except InputError as error:
            # Receipts must go on, whatever is wrong with an update.
            archive.stations.set_problem(logger.station_id, _PROBLEM, str(error))
            return None
        return _Pending(logger, key, package) if package and key else None


def _state(archive: Archive, logger: Logger, package: Package) -> UpdateState:
    progress = load_json(
        _progress_path(archive, logger),
        lambda fields: (fields["serial"], int(fields["done_bytes"]), fields["switched"]),
        "Delete it.",
    )
    stage, done_bytes = "waiting", 0
    if progress and progress[0] == package.serial:
        stage, done_bytes = "on_trial" if progress[2] else "downloading", progress[1]
    stage = _outcomes(archive, logger).get(package.serial, stage)
    return UpdateState(package.serial, package.queued_s, stage, done_bytes, package.size)


def _outcomes(archive: Archive, logger: Logger) -> dict[int, str]:
    """By serial. The first word on each stands: a replay of it is refused later."""
    outcomes: dict[int, str] = {}
    for journal in archive.journals.of(logger.id):
        for fields in archive.journals.events_after(journal.id, -1, "update").values():
            if fields.get("outcome") in _STAGES:
                outcomes.setdefault(fields["serial"], fields["outcome"])
    return outcomes


def _package_path(archive: Archive, logger: Logger) -> Path:
    return archive.home / UPDATES_FOLDER / f"{logger.name}.update"


def _progress_path(archive: Archive, logger: Logger) -> Path:
    return archive.home / UPDATES_FOLDER / f"{logger.name}.progress"
