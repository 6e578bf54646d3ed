"""A logger's journal as a CSV like `export`'s, which later downloads add to. No archive is used."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.core.flags import SUSPECT, UNCHECKED
from cryogauge.core.times import iso, to_seconds, wall_clock_s
from cryogauge.core.units import unit_of
from cryogauge.field.recovery import Journal
from cryogauge.formats.output import write_csv, write_whole
from cryogauge.formats.text import warn
from cryogauge.ingest.dating import date_record
from cryogauge.ingest.store import fault_flag
from cryogauge.service.export import HEADER
from cryogauge.service.loggers.download import Copy
from cryowire import events
from cryowire.record import EVENT, SAMPLE


class Row(NamedTuple):
    time: str
    station: str
    channel: str
    value: float | None
    unit: str
    flag: int


class Written(NamedTuple):
    path: Path
    records: int
    new_rows: int
    simulated: bool

    def __str__(self) -> str:
        return (
            f"{self.path}: holds the journal's {self.records}{' simulated' * self.simulated} "
            f"samples; {self.new_rows} rows are new."
        )


class Table:
    """Opening one checks that it may be written, before any time is spent on the board."""

    def __init__(self, path: Path) -> None:
        self._name = path
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a file. Give --out a name such as records.csv.")
        self._path = path.resolve()
        if not self._path.parent.is_dir():
            raise InputError(f"{path}: there is no such folder. Make it, or give another --out.")
        self._earlier = self._read() if path.exists() else []

    @property
    def copies(self) -> Path:
        """Where the journal's own files are kept, so that the next download takes only the news."""
        return self._path.with_name(f"{self._path.name}.journal")

    def add(self, copy: Copy) -> Written:
        journals = copy.journals()
        theirs, ours = {row.station for row in self._earlier}, {one.logger for one in journals}
        if theirs and ours and not theirs & ours:
            raise InputError(
                f"{self._name}: holds the records of {min(theirs)}, not of {min(ours)}. "
                "Give --out another name."
            )
        now_s = wall_clock_s()
        pairs = [pair for journal in journals for pair in _rows(journal, now_s)]
        rows = _merged(self._earlier, pairs)
        write_csv(text := io.StringIO(), HEADER, rows)
        write_whole(self._name, [text.getvalue().encode()])
        if doubtful := len({row[:2] for row, _ in pairs if row.flag == SUSPECT}):
            warn(f"the times of {doubtful} samples are in doubt, so their values have flag 3")
        samples = sum(r.kind == SAMPLE for one in journals for _, r in one.records.values())
        return Written(self._name, samples, len(rows) - len(self._earlier), bool(copy.simulated))

    def _read(self) -> list[Row]:
        line = 1
        try:
            with self._path.open(encoding="utf-8-sig", newline="") as file:
                lines = csv.reader(file)
                if tuple(next(lines, HEADER)) != HEADER:
                    raise ValueError
                rows = []
                for cells in filter(None, lines):
                    line = lines.line_num
                    rows.append(_parsed(cells))
                return rows
        except (ValueError, csv.Error):
            raise InputError(
                f"{self._name}, line {line}: is not as a download wrote it, so the file is left "
                "alone. Give --out another name."
            ) from None
        except OSError as error:
            raise InputError(
                f"{self._name}: cannot be read ({error.strerror}). Close any program that holds "
                "it open, or give another --out."
            ) from None


def _parsed(cells: Sequence[str]) -> Row:
    time, station, channel, value, unit, flag = cells
    if not time.endswith("Z"):
        raise ValueError(time)
    time = iso(to_seconds(datetime.fromisoformat(time)))
    return Row(time, station, channel, float(value) if value else None, unit, int(flag))


def _rows(journal: Journal, now_s: int) -> Iterator[tuple[Row, str]]:
    """Each value, with the time that the logger gave it before any correction."""
    records = journal.in_order()
    clock_sets = {
        record.seq: events.describe(record.values)[1]
        for _, record in records
        if record.kind == EVENT and record.values[0] == events.CLOCK_SET
    }
    for layout, record in records:
        if record.kind != SAMPLE:
            continue
        time_s, doubt = date_record(record.seq, record.time_s, record.synced, clock_sets, now_s)
        time, logged = iso(time_s), iso(record.time_s)
        for (channel, decimals), raw in zip(layout, record.values, strict=True):
            if isinstance(raw, str):
                value, flag = None, fault_flag(raw)
            else:
                value, flag = raw / 10**decimals, SUSPECT if doubt else UNCHECKED
            yield Row(time, journal.logger, channel, value, unit_of(channel), flag), logged


def _merged(earlier: list[Row], pairs: list[tuple[Row, str]]) -> list[Row]:
    """Earlier rows stay as they are, flags and all, unless their time has been corrected."""
    unmatched = Counter(row[:4] for row in earlier)
    moved: Counter[tuple[object, ...]] = Counter()
    rows = []
    for row, logged in pairs:
        if unmatched[row[:4]]:
            unmatched[row[:4]] -= 1
            continue
        rows.append(row)
        if unmatched[before := (logged, *row[1:4])]:
            unmatched[before] -= 1
            moved[before] += 1
    for row in earlier:
        if moved[row[:4]]:
            moved[row[:4]] -= 1
        else:
            rows.append(row)
    return sorted(rows, key=lambda row: row[:3])
