"""The work that follows from new data at one station. A failure is shown, and stops no other."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cryogauge.alerts.judge import RuleError, judge, judge_beside, judge_blind
from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.archive.stations import StationRow, earliest, latest
from cryogauge.core.errors import InputError
from cryogauge.core.times import EARLIEST_S
from cryogauge.quality.derive import check_some_history, derive_ahead, derive_some
from cryogauge.service.pace import Pace
from cryogauge.service.stations import Station

_log = logging.getLogger(__name__)


@contextmanager
def shown_as_problem(archive: Archive, station: Station, part: str) -> Iterator[None]:
    """Keeps the block's failure with the station, until the same part next succeeds."""
    message, unexpected = None, None
    try:
        yield
    except ArchiveError:
        raise
    except InputError as error:
        message = str(error)
    except Exception as error:
        message, unexpected = f"{type(error).__name__}: {error}", error
    if archive.stations.problems(station.id).get(part) != message:
        archive.stations.set_problem(station.id, part, message)
        if message:
            _log.error("Station %s, %s: %s", station.name, part, message, exc_info=unexpected)


def derive(archive: Archive, station_id: int) -> bool:
    """One stretch of the derived series. True if they are now up to date."""
    with archive.attempt():
        row = archive.stations.get(station_id)
        return derive_some(archive, row, Station(row).settings.chain)


def derive_newest(archive: Archive, station_id: int) -> None:
    """What rules need of the present while a backlog waits. Its own turn will show a failure."""
    try:
        with archive.attempt():
            row = archive.stations.get(station_id)
            derive_ahead(archive, row, Station(row).settings.chain)
    except ArchiveError:
        raise
    except Exception:
        _log.debug("Deriving ahead failed", exc_info=True)


def check_imports(archive: Archive, station_id: int) -> bool:
    """One stretch of what was imported. True if all of it now has its flags and derived series."""
    with archive.attempt():
        row = archive.stations.get(station_id)
        return check_some_history(archive, row, Station(row).settings.chain)


def catch_up(archive: Archive, station: Station) -> None:
    """Bring the derived series up to date. It is safe beside a running host."""
    row = archive.stations.get(station.id)
    if row.derive_from_s is not None or row.undated_from_s is not None:
        _finish(derive, archive, station)
    if row.history_from_s is not None:
        _finish(check_imports, archive, station)


def _finish(do_some: Callable[[Archive, int], bool], archive: Archive, station: Station) -> None:
    pace = Pace(archive.home)
    while True:
        began = time.monotonic()
        if do_some(archive, station.id):
            return
        pace.give_way(began)


def judge_station(
    archive: Archive,
    station_id: int,
    now_s: int,
    listening_s: int = EARLIEST_S,
    is_followed: bool = True,
    only_newest: bool = False,
) -> None:
    """A caller that knows no other station's rule to read this one can spare the search.

    `only_newest` leaves the past for when it has all been derived.
    """
    failure = None
    with archive.attempt():
        row = archive.stations.get(station_id)
        if only_newest and row.derive_from_s is not None:
            # Nothing is noted as judged while deriving is behind, so the past keeps its turn.
            row = row._replace(judged_s=latest(row.judged_s, row.fresh_s))
        try:
            judge(archive, row, Station(row).settings.watch, now_s, listening_s)
        except RuleError as error:
            failure = error.args[0]
        except InputError as error:
            judge_blind(archive, row, Station(row).outline.watch, now_s)
            failure = error
        if is_followed and (row.changed or row.judge_from_s is not None):
            _judge_neighbours(archive, row, now_s)
    if failure:
        raise failure


def _judge_neighbours(archive: Archive, row: StationRow, now_s: int) -> None:
    """Their rules hear of this station's news in the same commit, so that a crash loses none."""
    for other in map(Station, archive.stations.mentioning(row.name)):
        watch = other.outline.watch
        if row.name in watch.neighbours:
            try:
                with archive.attempt():
                    judge_beside(archive, other.row, watch, row, now_s)
            except ArchiveError:
                raise
            except Exception:
                # It is that station's fault: its own turn will try again, and show it.
                from_s = earliest(other.row.judge_from_s, row.judge_from_s, row.judged_s)
                archive.stations.update(other.id, changed=True, judge_from_s=from_s)
