"""Keeps flags and derived series in step with the raw values, from the last safe checkpoint on."""

import json
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

from cryogauge.archive import Archive
from cryogauge.archive.series import DAILY_SEQ, RawRow, SampleRow
from cryogauge.archive.stations import StationRow, earliest, latest
from cryogauge.core.flags import PASS, UNCHECKED
from cryogauge.core.times import DAY_S, EARLIEST_S, LATEST_S
from cryogauge.quality.calibration import Step
from cryogauge.quality.chain import Chain
from cryogauge.quality.check import NEIGHBOUR_S
from cryogauge.quality.sweep import as_value, plan, sweep

# Raise this when a state changes shape or a default changes: all is then computed again.
CHECKPOINT_FORMAT = 2

ALL_TIME = range(EARLIEST_S, LATEST_S)

_STRETCH_S = 10 * DAY_S
_HISTORY_STRETCH_S = 366 * DAY_S
_VALUES_A_STRETCH = 8_000


def derive_again(
    archive: Archive, station_id: int, from_s: int = EARLIEST_S, undated: range | None = None
) -> None:
    """Note that a calibration, an override or a field reading has changed what follows `from_s`.

    Records whose time is in doubt are redone if their clock said a time in `undated`.
    """
    undated = ALL_TIME if from_s == EARLIEST_S else undated
    with archive.transaction():
        station = archive.stations.get(station_id)
        work = {"derive_from_s": earliest(station.derive_from_s, from_s), "changed": True}
        if undated:
            work["undated_from_s"] = earliest(station.undated_from_s, undated[0])
            work["undated_until_s"] = latest(station.undated_until_s, undated[-1])
        archive.stations.update(station_id, **work)


def derive_some(archive: Archive, station: StationRow, chain: Chain) -> bool:
    """Do up to ten days of what is waiting, so that ingest is never held up. True when done.

    Call it in the transaction in which `station` was read.
    """
    if station.derive_from_s is None and station.undated_from_s is None:
        return True
    run = _Run(archive, station.id, chain)
    next_s = None if station.derive_from_s is None else run.dated(station.derive_from_s)
    if next_s is not None:
        archive.stations.update(station.id, derive_from_s=next_s)
        return False
    if station.undated_from_s is not None and station.undated_until_s is not None:
        run.undated(station.undated_from_s, station.undated_until_s + 1)
    archive.stations.update(
        station.id, derive_from_s=None, undated_from_s=None, undated_until_s=None
    )
    return True


def derive_ahead(archive: Archive, station: StationRow, chain: Chain) -> None:
    """Derive the last hours of a logger's backlog, so that an alarm need not wait for the rest.

    The values count as unchecked, and so clear no alert, until `derive_some` replaces them.
    """
    from_s, live_s = station.derive_from_s, station.live_from_s
    # Further back than the backlog, the nearest checkpoint may be of another winter.
    if from_s is None or live_s is None or station.fresh_s is None or from_s < live_s - DAY_S:
        return
    run = _Run(archive, station.id, chain)
    run.ahead(max(station.fresh_s - NEIGHBOUR_S, from_s))
    if station.undated_from_s is not None and station.newest_s is not None:
        run.undated(station.newest_s, station.newest_s + 1)


def check_history(archive: Archive, station_id: int, from_s: int) -> None:
    """Note that values from `from_s` on have been imported, or taken away again."""
    with archive.transaction():
        waiting_s = archive.stations.get(station_id).history_from_s
        archive.stations.update(station_id, history_from_s=earliest(waiting_s, from_s))


def check_some_history(archive: Archive, station: StationRow, chain: Chain) -> bool:
    """As `derive_some`, but later checkpoints stay, so that a logger's news need not wait."""
    if station.history_from_s is None:
        return True
    next_s = _Run(archive, station.id, chain).dated(station.history_from_s, is_history=True)
    archive.stations.update(station.id, history_from_s=next_s)
    if next_s is None:
        archive.stations.update(station.id, edition=station.edition + 1)
    return next_s is None


def _record_of(row: RawRow) -> tuple[int, int, int]:
    """What was imported for one time is one record, from however many files."""
    return row[1], row[2] if row[2] >= 0 else -1, row[3]


class _Run:
    def __init__(self, archive: Archive, station_id: int, chain: Chain) -> None:
        self._archive = archive
        self._id = station_id
        self._chain = chain
        channels = archive.series.channels(station_id)
        self._raw = {c.id: c.name for c in channels if not c.derived}
        self._outputs = {c.name: c.id for c in channels if c.derived}
        self._readings = archive.readings.of(station_id)
        self._overrides = archive.changes.in_force(station_id)
        self._stages = plan(chain, self._raw.values(), self._overrides)
        self._looking_ahead = {
            name
            for name in (*self._raw.values(), *chain.outputs)
            if any(check.looks_ahead for check in chain.checks_of(name))
        }

    def dated(self, from_s: int, is_history: bool = False) -> int | None:
        """Gives the time from which more remains to be done."""
        # The value before a new one was judged without it, and is judged again.
        before = self._archive.series.last_times(self._id, from_s - NEIGHBOUR_S, from_s)
        start_s, saved = self._restart(self._unsettled_s(before, from_s))
        end_s = self._archive.series.stretch_end(
            self._id,
            min(from_s, start_s + DAY_S + 2 * self._chain.revises_s),
            start_s + (_HISTORY_STRETCH_S if is_history else _STRETCH_S),
            _VALUES_A_STRETCH // max(len(self._raw), 1),
        )
        rows, records = self._records(start_s, end_s, dated=True)
        times_s = [record.time_s for record in records]

        # One checkpoint a day is kept, for late records; and two at the end, for the next record.
        done_s = times_s[-1] + 1 if records else start_s
        recent = records[bisect_left(times_s, done_s - NEIGHBOUR_S) :]
        newest_s = {name: record.time_s for record in recent for name in record.values}
        kept_s = {time_s - time_s % DAY_S for time_s in times_s}
        kept_s.add(self._unsettled_s(newest_s.items(), done_s))
        if start_s % DAY_S == 0:
            kept_s.add(start_s)
        next_s = self._archive.series.next_time(self._id, end_s, dated=True)
        if next_s is not None:
            done_s = next_s = max(end_s, next_s - next_s % DAY_S)
        stops_s = sorted(time_s for time_s in kept_s | {done_s} if time_s >= start_s)

        parts: list[list[str]] = [[] for _ in stops_s]
        stops = [bisect_left(times_s, time_s) for time_s in stops_s]
        for place, name, states in sweep(self._stages, json.loads(saved), records, stops):
            parts[place].append(f'"{name}":{json.dumps(states)}')
        checkpoints = {
            at_s: f"{{{','.join(own)}}}" for at_s, own in zip(stops_s, parts, strict=True)
        }
        self._store(rows, records, start_s, end_s, dated=True)
        last_s = next_s if is_history and next_s is not None else LATEST_S
        self._archive.checkpoints.replace(self._id, start_s, last_s, CHECKPOINT_FORMAT, checkpoints)
        return next_s

    def ahead(self, start_s: int) -> None:
        rows, records = self._records(start_s, LATEST_S, dated=True)
        _, saved = self._checkpoint(start_s)
        list(sweep(self._stages, json.loads(saved), records, [len(records)]))
        for record in records:
            for name in record.made:
                if (value := record.values[name]).flag == PASS:
                    record.values[name] = value._replace(flag=UNCHECKED)
        self._store_derived(rows, records, start_s, LATEST_S, dated=True)

    def undated(self, start_s: int, end_s: int) -> None:
        """A record with no good time counts as a recent one, and leaves the state alone."""
        rows, records = self._records(start_s, end_s, dated=False)
        if records:
            _, saved = self._checkpoint(LATEST_S)
            for record in records:
                list(sweep(self._stages, json.loads(saved), [record], [1]))
            self._store(rows, records, start_s, end_s, dated=False)

    def _unsettled_s(self, last_times: Iterable[tuple[str, int]], otherwise_s: int) -> int:
        """The time of the oldest value that is still waiting for the next one."""
        waiting = (time_s for name, time_s in last_times if name in self._looking_ahead)
        return min(waiting, default=otherwise_s)

    def _restart(self, from_s: int) -> tuple[int, str]:
        """The last checkpoint before every value that a record from `from_s` on may change."""
        found, chain = self._checkpoint(from_s), self._chain
        if not (chain.revises_s and chain.may_revise(json.loads(found[1]))):
            return found
        first_s = self._archive.series.next_time(self._id, from_s - chain.revises_s, dated=True)
        return found if first_s is None else self._checkpoint(min(first_s, from_s))

    def _checkpoint(self, time_s: int) -> tuple[int, str]:
        found = self._archive.checkpoints.at_or_before(self._id, time_s, CHECKPOINT_FORMAT)
        return found or (EARLIEST_S, "{}")

    def _records(
        self, start_s: int, end_s: int, dated: bool
    ) -> tuple[list[list[RawRow]], list[Step]]:
        found = self._archive.series.raw_rows(self._id, start_s, end_s, dated)
        rows = [list(own) for _, own in groupby(found, _record_of)]
        raw, chain = self._raw, self._chain
        setting = (self._readings, chain.zone, chain.position, self._overrides)
        return rows, [
            Step(
                own[0][1],
                dated,
                {raw[row[0]]: as_value(row[4:7]) for row in own},
                *setting,
                imported=own[0][2] < 0,
                daily=own[0][2] < 0 and own[0][3] == DAILY_SEQ,
            )
            for own in rows
        ]

    def _store(
        self, rows: list[list[RawRow]], records: list[Step], start_s: int, end_s: int, dated: bool
    ) -> None:
        reflagged: list[tuple[RawRow, int, str | None]] = []
        passed: defaultdict[int, list[RawRow]] = defaultdict(list)
        left_unchecked, raw, series = set(), self._raw, self._archive.series
        for own, record in zip(rows, records, strict=True):
            values, made = record.values, record.made
            for row in own:
                name = raw[row[0]]
                # A raw channel that a calibration also gives is judged in that one's place.
                _, flag, reason = row[4:7] if name in made else values[name]
                if flag == UNCHECKED:
                    left_unchecked.add(row[0])
                if flag == PASS and row[7] == UNCHECKED and reason is row[8] is None:
                    passed[row[0]].append(row)
                elif flag != row[7] or reason != row[8]:
                    reflagged.append((row, flag, reason))
        reflagged += ((row, PASS, None) for one in left_unchecked for row in passed.pop(one, ()))
        series.reflag(reflagged)
        for channel_id in passed:  # The usual case, which is much quicker all at once.
            series.pass_unchecked(channel_id, start_s, end_s, dated)
        self._store_derived(rows, records, start_s, end_s, dated)

    def _store_derived(
        self, rows: list[list[RawRow]], records: list[Step], start_s: int, end_s: int, dated: bool
    ) -> None:
        series = self._archive.series
        derived: list[SampleRow] = []
        for own, record in zip(rows, records, strict=True):
            for name in record.made:
                if name not in self._outputs:
                    (self._outputs[name],) = series.ids(self._id, [name], derived=True)
                derived.append(
                    (self._outputs[name], *own[0][1:4], *record.values[name], int(dated))
                )
        if self._outputs:
            series.forget_derived(self._id, start_s, end_s, dated)
            series.add(derived)
