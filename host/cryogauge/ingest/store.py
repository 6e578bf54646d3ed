"""Takes custody of a logger's records, by whatever route they came."""

import json
from collections.abc import Iterable
from functools import cache
from hashlib import blake2b
from typing import NamedTuple

from cryogauge.archive import Archive
from cryogauge.archive.journals import Journal, Span
from cryogauge.archive.series import SampleRow
from cryogauge.archive.stations import Logger, earliest, latest
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, MISSING, SUSPECT, UNCHECKED, Sample
from cryogauge.ingest.dating import ClockSets, believable_s, date_record
from cryogauge.ingest.gaps import joined, with_span, without
from cryowire import events, faults
from cryowire.record import EVENT, GAP, GAP_CAUSES, SAMPLE, Record

Layout = tuple[tuple[str, int], ...]

_CLOCK_SET = events.FIELDS[events.CLOCK_SET][0]
_NO_ANSWER = {faults.NO_REPLY, faults.TIMEOUT, faults.ABORTED, faults.NOT_READY, faults.NO_ECHO}
_SCAN = 2000


class Stored(NamedTuple):
    """`next_wanted` is the journal's lowest record that is neither stored nor reported lost."""

    next_wanted: int
    new: int
    repeats: int
    conflicts: int


def store_records(
    archive: Archive,
    logger: str,
    journal_id: int,
    layout: Layout,
    records: Iterable[Record],
    now_s: int,
    *,
    journal_end: int = 0,
    room: int | None = None,
    live: bool = True,
) -> Stored:
    """Store records of one journal, in any order. They are on disk when this returns.

    `journal_end` is the number of the logger's next record, if known. Records that come off a card
    or a cable are not `live`: their arrival does not show that the logger is still at work.
    """
    with archive.transaction(loggers=[logger]):
        known = archive.stations.logger(logger)
        if known is None:
            raise InputError(f"No logger is named {logger!r}. See `cryogauge station list`.")
        journal = archive.journals.open(known.id, journal_id, now_s)
        return _Delivery(archive, known, journal, layout, now_s).store(
            list(records), journal_end, room, live
        )


class _Delivery:
    def __init__(
        self, archive: Archive, logger: Logger, journal: Journal, layout: Layout, now_s: int
    ) -> None:
        self._archive = archive
        self._journals = archive.journals
        self._logger = logger
        self._station = archive.stations.get(logger.station_id)
        self._journal = journal
        self._layout = layout
        self._now_s = now_s
        self._dated_s: list[int] = []
        self._undated_s: list[int] = []

    def store(self, given: list[Record], journal_end: int, room: int | None, live: bool) -> Stored:
        journal = self._journal
        records = sorted((one for one in given if one.kind != GAP), key=lambda one: one.seq)
        gaps = [one for one in given if one.kind == GAP]
        new, conflicts = self._sort_out(records)
        self._set_aside(conflicts)
        for record, _ in new:
            if record.kind == EVENT:
                self._add_event(record)
        self._add_records(new)
        seqs = [record.seq for record, _ in new]
        spans, gaps_changed = self._update_gaps(gaps, seqs)

        end_seq = max([journal.end_seq, *(record.end_seq for record in (*records[-1:], *gaps))])
        next_wanted = self._next_wanted(seqs, spans, end_seq)
        room = journal.room if room is None else room
        self._journals.update(
            journal.id, next_wanted=next_wanted, end_seq=end_seq, room=room, heard_s=self._now_s
        )
        if new or gaps_changed or next_wanted != journal.next_wanted:
            self._leave_work(in_backlog=next_wanted < max(end_seq, journal_end), live=live)
        repeats = len(records) - len(new) - len(conflicts)
        return Stored(next_wanted, len(new), repeats, len(conflicts))

    def _sort_out(self, records: list[Record]) -> tuple[list[tuple[Record, int]], list[Record]]:
        """The new records with their digests, and those that contradict what is stored."""
        digests = {}
        if records and records[0].seq < self._journal.end_seq:
            stored = self._journals.records(self._journal.id, records[0].seq, records[-1].end_seq)
            digests = {row.seq: row.digest for row in stored}
        of_layout = ",".join(f"{name}:{decimals}" for name, decimals in self._layout)
        new, conflicts = [], []
        for record in records:
            digest = _digest(record, of_layout)
            if record.seq not in digests:
                digests[record.seq] = digest
                new.append((record, digest))
            elif digests[record.seq] != digest:
                conflicts.append(record)
        return new, conflicts

    def _set_aside(self, conflicts: list[Record]) -> None:
        for start in range(0, len(conflicts), 10):
            some = conflicts[start : start + 10]
            reason = (
                f"{len(some)} record(s) from number {some[0].seq} of journal "
                f"{self._journal.number} differ from those stored under the same numbers"
            )
            kept = [(one.seq, one.kind, one.time_s, one.synced, one.values) for one in some]
            payload = json.dumps({"format": 1, "layout": self._layout, "records": kept}).encode()
            self._archive.rejects.add(self._logger.id, "conflict", reason, payload, self._now_s)

    def _add_event(self, record: Record) -> None:
        name, fields = events.describe(record.values, self._layout)
        self._journals.add_event(self._journal.id, record.seq, name, fields)
        if name == _CLOCK_SET and "first_seq" in fields:
            self._redate(int(fields["first_seq"]), record.seq)

    def _clock_sets(self, after_seq: int) -> ClockSets:
        return self._journals.events_after(self._journal.id, after_seq, _CLOCK_SET)

    def _redate(self, first_seq: int, end_seq: int) -> None:
        """Date the records that arrived before the news that their clock was set."""
        clock_sets = self._clock_sets(first_seq)
        for row in self._journals.records(self._journal.id, first_seq, end_seq):
            if row.synced:
                continue
            time_s, doubt = date_record(row.seq, row.logged_s, False, clock_sets, self._now_s)
            self._journals.redate(row, time_s, doubt is None)
            if row.kind == SAMPLE:
                moved = Sample(time_s, None, SUSPECT if doubt else UNCHECKED, doubt, doubt is None)
                self._archive.series.redate(self._station.id, row, moved)
                (self._undated_s if doubt else self._dated_s).append(time_s)
                if row.dated:
                    self._dated_s.append(row.time_s)

    def _add_records(self, new: list[tuple[Record, int]]) -> None:
        columns = []
        if any(record.kind == SAMPLE for record, _ in new):
            ids = self._archive.series.ids(self._station.id, [name for name, _ in self._layout])
            columns = [
                (id_, 10**places) for id_, (_, places) in zip(ids, self._layout, strict=True)
            ]
        believable = believable_s(self._now_s)
        usual: list[tuple[Record, int]] = []
        others: list[tuple[Record, int]] = []
        for one in new:
            record = one[0]
            is_usual = record.kind == SAMPLE and record.synced and record.time_s in believable
            (usual if is_usual else others).append(one)
        if usual:
            self._add_usual(usual, columns)
        if others:
            self._add_others(others, columns)

    def _add_usual(self, new: list[tuple[Record, int]], columns: list[tuple[int, int]]) -> None:
        """Well-dated samples, a channel at a time."""
        journal, intake = self._journal.id, self._archive.intake
        records, digests = zip(*new, strict=True)
        seqs, times_s = [one.seq for one in records], [one.time_s for one in records]
        intake.add_records(journal, seqs, times_s, digests)
        self._dated_s += times_s
        whole: list[int] = []
        numbers: list[float] = []
        faulty: list[SampleRow] = []
        by_channel = zip(*(one.values for one in records), strict=True)
        for (channel, scale), values in zip(columns, by_channel, strict=True):
            try:
                numbers += [value / scale for value in values]
                whole += [channel] * len(values)
            except TypeError:  # A fault's name is among them.
                faulty += [
                    (channel, time_s, journal, seq, None, fault_flag(value), value, 1)
                    if isinstance(value, str)
                    else (channel, time_s, journal, seq, value / scale, UNCHECKED, None, 1)
                    for time_s, seq, value in zip(times_s, seqs, values, strict=True)
                ]
        count = len(whole) // len(seqs)
        intake.add_values(journal, whole, seqs * count, times_s * count, numbers)
        self._archive.series.add(faulty)

    def _add_others(self, new: list[tuple[Record, int]], columns: list[tuple[int, int]]) -> None:
        unsynced = [record.seq for record, _ in new if not record.synced]
        clock_sets = self._clock_sets(unsynced[0]) if unsynced else {}
        journal, rows = self._journal.id, []
        samples: list[SampleRow] = []
        for record, digest in new:
            seq = record.seq
            time_s, doubt = date_record(seq, record.time_s, record.synced, clock_sets, self._now_s)
            # Whole numbers, which the driver binds much faster than it does booleans.
            synced, dated = int(record.synced), int(doubt is None)
            rows.append((journal, seq, record.kind, record.time_s, time_s, synced, dated, digest))
            if record.kind != SAMPLE:
                continue
            (self._dated_s if dated else self._undated_s).append(time_s)
            flag = UNCHECKED if dated else SUSPECT
            samples += [
                (channel, time_s, journal, seq, None, fault_flag(value), value, dated)
                if isinstance(value, str)
                else (channel, time_s, journal, seq, value / scale, flag, doubt, dated)
                for (channel, scale), value in zip(columns, record.values, strict=True)
            ]
        self._journals.add_records(rows)
        self._archive.series.add(samples)

    def _update_gaps(self, reported: list[Record], seqs: list[int]) -> tuple[list[Span], bool]:
        spans = before = self._journals.spans(self._journal.id)
        for gap in reported:
            cause = GAP_CAUSES[int(gap.values[1])]
            spans = with_span(spans, Span(gap.seq, gap.end_seq, cause, self._now_s))
            stored = self._journals.records(self._journal.id, gap.seq, gap.end_seq)
            spans = list(without(spans, [row.seq for row in stored]))
        spans = joined(without(spans, seqs))
        if spans != before:
            self._journals.set_spans(self._journal.id, spans)
        return spans, spans != before

    def _next_wanted(self, seqs: list[int], spans: list[Span], end_seq: int) -> int:
        """Walks on from the last answer, so that its cost does not grow with the journal."""
        wanted = self._journal.next_wanted
        if seqs and (seqs[0], seqs[-1]) == (wanted, wanted + len(seqs) - 1):
            wanted, seqs = seqs[-1] + 1, []
        ends = {seq: seq + 1 for seq in seqs}
        ends |= {max(one.first_seq, wanted): one.end_seq for one in spans if one.end_seq > wanted}
        while wanted < end_seq:
            if wanted not in ends:
                if not self._journals.records(self._journal.id, wanted, wanted + 1):
                    break
                stored = self._journals.records(self._journal.id, wanted, wanted + _SCAN)
                ends |= {row.seq: row.seq + 1 for row in stored}
            wanted = ends[wanted]
        return wanted

    def _leave_work(self, in_backlog: bool, live: bool) -> None:
        station, now_s = self._station, self._now_s
        dated_s, undated_s = self._dated_s, self._undated_s
        last = self._journals.last_sample(self._journal.id) if dated_s or undated_s else None
        # A record with no good time is as fresh as its arrival, if it is the logger's last.
        just_taken = live and last is not None and not last.dated and last.time_s in undated_s
        taken_s = min(max(dated_s), now_s) if dated_s else None
        first_s = min(dated_s, default=None)
        self._archive.stations.update(
            station.id,
            changed=True,
            in_backlog=in_backlog,
            heard_s=now_s,
            fresh_s=latest(station.fresh_s, now_s if just_taken else taken_s),
            newest_s=last.time_s if last and (live or last.dated) else station.newest_s,
            derive_from_s=earliest(station.derive_from_s, first_s),
            judge_from_s=earliest(station.judge_from_s, first_s),
            live_from_s=earliest(station.live_from_s, *((first_s, now_s) if live else ())),
            undated_from_s=earliest(station.undated_from_s, *undated_s),
            undated_until_s=latest(station.undated_until_s, *undated_s),
        )


def fault_flag(fault: str) -> int:
    return MISSING if fault in _NO_ANSWER else FAIL


@cache
def _content_format(count: int) -> str:
    return "%d|%d|%d|%s|" + ",".join(["%s"] * count)


def _digest(record: Record, of_layout: str) -> int:
    """Stored for ever, so its recipe must never change."""
    named = of_layout if record.kind == SAMPLE else ""
    fields = (record.kind, record.time_s, record.synced, named, *record.values)
    content = _content_format(len(record.values)) % fields
    return int.from_bytes(blake2b(content.encode(), digest_size=8).digest(), "big", signed=True)
