"""The proof that a deployment works: its first record, in the archive or at least on the board."""

import time

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import iso
from cryogauge.field.uplink import carries_mqtt
from cryogauge.field.visit import Visit
from cryogauge.formats.text import warn
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.identity import served_port
from cryogauge.service.loggers.logger_status import newest_records
from cryogauge.service.loggers.provision import logger_of
from cryogauge.service.pace import Pace
from cryogauge.service.stations import Station, credentials
from cryowire.record import SAMPLE

_START_S = 4.5  # the firmware's pause for a cable, and its imports
_STAMP_S = 10  # a sample may take the time of a slot that has just passed
_TRIES = 3


def await_first_record(
    archive: Archive, station: Station, board: Visit, deployed_s: int, timeout_s: float
) -> str:
    """Starts the firmware that has just been installed."""
    logger = logger_of(station.settings)
    done = f"{station.name} is deployed{' on a simulated board' * board.facts.simulated}"
    by_mqtt = carries_mqtt(logger.links)
    if not timeout_s:
        return f"{done}."
    if by_mqtt and Pace(archive.home).is_served:
        time_s = _in_archive(archive, station, board, deployed_s, timeout_s)
        route = " over TLS" * logger.broker.tls
        return f"{done}. Its first record, of {iso(time_s)}, has reached the archive{route}."
    time_s = _on_board(board, deployed_s, _START_S + logger.sampling_ms / 1000)
    if by_mqtt:
        warn(
            f"no record can reach the archive, because `cryogauge serve` is not running on "
            f"{archive.home}. The logger keeps its records, and sends them once it is"
        )
    return f"{done}. Its first record, of {iso(time_s)}, is on the board."


def _in_archive(
    archive: Archive, station: Station, board: Visit, deployed_s: int, timeout_s: float
) -> int:
    logger_id = credentials(archive, station).id

    def newest() -> set[tuple[int, int, int]]:
        rows = [archive.journals.last_sample(one.id) for one in archive.journals.of(logger_id)]
        return {(row.time_s, row.journal_id, row.seq) for row in rows if row}

    before = newest()
    board.cable.release()
    board.tell("Waiting for the first record")
    logger = logger_of(station.settings)
    failures: list[str] = []
    end_s = time.monotonic() + timeout_s
    while time.monotonic() < end_s and len(failures) < len(logger.links):
        if (line := _heard(board)).startswith("link ") and "failed" in line:
            failures.append(line)
        if new := [time_s for time_s, *_ in newest() - before if time_s >= deployed_s - _STAMP_S]:
            return max(new)
    why = f"it says: {'; '.join(failures)}" if failures else f"none came within {timeout_s:g} s"
    host = logger.broker.host_for(read_host_settings(archive.home).broker.name)
    address = f"{host}:{logger.broker.port or served_port(archive.home)}"
    raise InputError(
        f"{board.port}: the firmware is installed, but no record has reached the archive: {why}. "
        f"Check the link's settings, and that the board can reach `serve` at {address}. "
        "The logger keeps its records, and will try again."
    )


def _heard(board: Visit) -> str:
    """The firmware gives its own name only to say that it is not logging."""
    line = "".join(filter(str.isprintable, board.cable.listen()))
    if line.startswith("cryogauge:"):
        said = line.removeprefix("cryogauge:")
        raise InputError(f"{board.port}: the firmware is installed, but says:{said}.")
    return line


def _on_board(board: Visit, deployed_s: int, sampling_s: float) -> int:
    before = {(r.seq, r.time_s) for _, r in newest_records(board)}
    cable = board.cable
    board.tell("Waiting for the first record")
    for attempt in range(1, _TRIES + 1):
        cable.release()
        end_s = time.monotonic() + attempt * sampling_s
        while time.monotonic() < end_s:
            _heard(board)
        cable.interrupt(lambda _: None)
        board = Visit(cable, lambda _: None)
        board.require_logger()
        for _, record in reversed(newest_records(board)):
            is_new = (record.seq, record.time_s) not in before
            if record.kind == SAMPLE and is_new and record.time_s >= deployed_s - _STAMP_S:
                return record.time_s
    raise InputError(
        f"{board.port}: the firmware is installed, but has logged nothing. "
        "See `cryogauge logger status` and `cryogauge logger test`."
    )
