from types import SimpleNamespace

import pytest

from cryogauge.archive import Archive
from cryogauge.archive.database import ArchiveError
from cryogauge.ingest.allowance import Rate
from cryogauge.ingest.clerk import Clerk
from cryogauge.ingest.inbox import Inbox
from cryogauge.ingest.receive import receive
from cryogauge.service.report import station_report
from cryowire import topics
from cryowire.messages import Batch
from cryowire.record import Record
from tests.support.host import JOURNAL, START_S, eventually

BATCH = Batch(JOURNAL, (("stage_m", 3),), [Record(0, START_S, (1000,))]).encode()


class Office:
    """`sent` has each topic, and how many records another process could read at that moment."""

    def __init__(self, archive, gauges):
        self.archive, self.gauges = archive, gauges
        self.sent, self.commits, self.faults = [], [], {}
        self.inbox = Inbox(Rate(burst=2048, per_s=1), timer=lambda: 0)
        updates = SimpleNamespace(offer=lambda _: None, answer=lambda *_: b"piece")
        self.clerk = Clerk(
            archive, self.inbox, self.answer, updates, lambda: self.commits.append(1), self.clock
        )

    def clock(self):
        return START_S

    def answer(self, logger, message):
        receipt = receive(self.archive, logger, message, self.clock)
        if logger in self.faults:
            raise self.faults[logger]
        return receipt and receipt.encode()

    def stored(self):
        with Archive(self.archive.home) as other:
            return sum(other.journals.count_samples(gauge.id) for gauge in self.gauges)

    def hand_in(self, names, subject=topics.RECORDS, payload=BATCH):
        for name in names:
            self.inbox.put(name, subject, payload)
        self.clerk.do_round(lambda topic, _: self.sent.append((topic, self.stored())))


@pytest.fixture
def office(archive, make_gauge):
    return Office(archive, [make_gauge(name=name) for name in "abc"])


def test_messages_share_a_commit_and_none_is_answered_before_it(office):
    office.hand_in("abc")
    assert office.sent == [(topics.down(name, topics.STORED), 3) for name in "abc"]
    assert len(office.commits) == 1


def test_a_message_that_fails_is_taken_back_and_costs_the_others_nothing(office):
    office.faults["b"] = OverflowError()
    office.hand_in("abc")
    assert [topic for topic, _ in office.sent] == [topics.down(one, topics.STORED) for one in "ac"]
    assert office.stored() == 2


def test_when_the_archive_fails_nobody_is_told_stored(office):
    office.faults["c"] = ArchiveError("the disk is full")
    office.hand_in("abc")
    assert (office.sent, office.stored()) == ([], 0)


@pytest.mark.parametrize(
    ("subject", "payload"),
    [(topics.RECORDS, BATCH), (topics.RECORDS, b"garbage"), (topics.UPDATE, b"more")],
    ids=["repeats", "garbage", "update requests"],
)
def test_a_flood_is_throttled_and_shown_on_its_station_alone(office, subject, payload):
    for _ in range(50):
        office.hand_in("a", subject, payload)
    assert len(office.sent) <= 5
    office.hand_in("b")
    assert office.sent[-1][0] == topics.down("b", topics.STORED)
    shown = ["".join(station_report(office.archive, gauge.station)) for gauge in office.gauges]
    assert ["faster than a logger may" in one for one in shown] == [True, False, False]


def test_a_clerk_that_hangs_says_so(office, monkeypatch):
    monkeypatch.setattr("cryogauge.ingest.clerk._STUCK_AFTER_S", 0.01)
    office.inbox.put("a", topics.RECORDS, BATCH)
    with office.archive.transaction():
        office.clerk.start(lambda *_: None)
        eventually(lambda: office.clerk.trouble() == "its thread is stuck")
    office.clerk.stop()
