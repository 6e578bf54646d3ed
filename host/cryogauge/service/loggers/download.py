"""A logger's journal, from a cable or a card, into the archive."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import iso, wall_clock_s
from cryogauge.field.copying import copy_journal
from cryogauge.field.install import Progress
from cryogauge.field.recovery import Journal, Layout, Missing, find_on_card, read_segment, recover
from cryogauge.field.visit import Connection, State, Visit, visit
from cryogauge.formats.text import warn
from cryogauge.ingest.store import store_records
from cryogauge.service.station_file import starter_file
from cryogauge.service.stations import Station, add_station
from cryogauge.service.upkeep import catch_up
from cryowire.record import OVERWRITTEN, UNREADABLE, Record, gap

FOLDER = "downloads"

_BATCH = 2000  # records in one transaction, so that a running host is not held up
_GAPS_SHOWN = 10


@dataclass(frozen=True)
class Copy:
    """Journal files on this computer, and what the board said if they came from one."""

    paths: list[Path]
    logger: str | None = None
    layouts: list[Layout] = field(default_factory=list)
    state: State | None = None
    simulated: bool | None = None

    def journals(self) -> list[Journal]:
        """Warns of whatever is missing from them."""
        files = {str(path): read_segment(path) for path in self.paths}
        journals, notes = recover(files, self.logger, self.layouts)
        for note in notes:
            warn(note)
        for journal in journals:
            _warn_of_gaps(journal, list(journal.missing(self.end_of(journal))))
        if self.paths and not any(journal.records for journal in journals):
            raise InputError(
                f"{self.paths[0].parent}: no intact record was found in its journal files. "
                "Keep them, and try the logger's other copy: its flash or its card."
            )
        return journals

    def end_of(self, journal: Journal) -> int:
        return self.state.end if self.state and self.state.journal_id == journal.id else 0


class Downloaded(NamedTuple):
    station: str
    new: int
    repeats: int
    simulated: bool

    def __str__(self) -> str:
        return (
            f"{self.station}{' (simulated)' * self.simulated}: stored {self.new} new records; "
            f"the archive already had {self.repeats}."
        )


def copy_of_card(card: Path) -> Copy:
    return Copy(find_on_card(card))


def copy_of_board(connection: Connection, folder: Path, progress: Progress) -> Copy:
    """The board is logging again before the slow work on its records begins."""
    with visit(connection) as board:
        if not board.settings and not board.segments():
            board.require_logger()
        return take_copy(board, folder, progress)


def take_copy(board: Visit, folder: Path, progress: Progress) -> Copy:
    paths = copy_journal(board, folder, progress)
    layout = tuple(
        (name, decimals)
        for entry in board.settings.get("sensors", ())
        for name, decimals in entry["channels"]
    )
    state = board.state() if board.has_logger else None
    return Copy(paths, board.settings.get("name"), [layout], state, board.facts.simulated)


def store_copy(archive: Archive, copy: Copy) -> list[Downloaded]:
    """Storing the same records again changes nothing."""
    return [_store(archive, copy, journal) for journal in copy.journals() if journal.records]


def keep_apart(archive: Archive, station: Station, simulated: bool) -> None:
    """A station's records are all real or all simulated. Its first board decides."""
    if archive.stations.get(station.id).simulated == simulated:
        return
    if archive.journals.count_samples(station.id):
        has, board = ("real", "simulated") if simulated else ("simulated", "real")
        raise InputError(
            f"Station {station.name} holds {has} records, and this board is {board}. "
            "Give another --home, so that they are never mixed."
        )
    archive.stations.update(station.id, simulated=simulated)


def _store(archive: Archive, copy: Copy, journal: Journal) -> Downloaded:
    station = _station_of(archive, journal.logger, copy)
    if copy.simulated is not None:
        keep_apart(archive, station, copy.simulated)
    new = repeats = conflicts = 0
    for layout, records in _batches(journal):
        stored = store_records(
            archive, journal.logger, journal.id, layout, records, wall_clock_s(), live=False
        )
        new, repeats = new + stored.new, repeats + stored.repeats
        conflicts += stored.conflicts
    if conflicts:
        warn(
            f"{conflicts} records differ from those stored under the same numbers, and were set "
            f"aside. See `cryogauge station show {station.name}`"
        )
    # What a card lacks may still be on the board, and a gap would stop the host from asking.
    if end_seq := copy.end_of(journal):
        lost = [gap(one.first_seq, one.end_seq, UNREADABLE) for one in journal.missing(end_seq)]
        if first_kept := min(journal.starts):
            lost.append(gap(0, first_kept, OVERWRITTEN))
        store_records(archive, journal.logger, journal.id, (), lost, wall_clock_s(), live=False)
    catch_up(archive, station)
    return Downloaded(station.name, new, repeats, archive.stations.get(station.id).simulated)


def _batches(journal: Journal) -> Iterator[tuple[Layout, list[Record]]]:
    for layout, run in groupby(journal.in_order(), itemgetter(0)):
        records = [record for _, record in run]
        for start in range(0, len(records), _BATCH):
            yield layout, records[start : start + _BATCH]


def _station_of(archive: Archive, logger: str, copy: Copy) -> Station:
    if known := archive.stations.logger(logger):
        return Station(archive.stations.get(known.station_id))
    simulated = bool(copy.simulated) or logger.startswith("simulated-")
    try:
        station = add_station(archive, starter_file(logger), logger, simulated=simulated)
    except InputError:
        folder = copy.paths[0].parent
        raise InputError(
            f"No station has a logger named {logger!r}, and none can be added under that name. "
            f"Its records are safe in {folder}. Run "
            f"`cryogauge station add NAME --logger {logger}`, and download again."
        ) from None
    warn(
        f"the archive did not know logger {logger}, so it has a new station of that name. Give it "
        "its calibrations with `cryogauge station update FILE`; until then its values are raw"
    )
    return station


def _warn_of_gaps(journal: Journal, gaps: list[Missing]) -> None:
    for one in gaps[:_GAPS_SHOWN]:
        last = one.end_seq - 1
        which = f"records {one.first_seq} to {last} are"
        if last == one.first_seq:
            which = f"record {last} is"
        sides = [("after", one.after), ("before", one.before)]
        when = ", ".join(f"{side} {iso(near.time_s)}" for side, near in sides if near)
        warn(
            f"logger {journal.logger}, journal {journal.id:08x}: {which} missing or damaged"
            + (f" ({when})" if when else "")
        )
    if rest := gaps[_GAPS_SHOWN:]:
        count = sum(one.end_seq - one.first_seq for one in rest)
        warn(f"logger {journal.logger}: {count} more records are missing, in {len(rest)} places")
