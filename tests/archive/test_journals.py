import random

import pytest

from cryowire import events
from cryowire.record import EVENT, OVERWRITTEN, Record, gap
from tests.support.host import START_S, Gauge

LAYOUT = (("stage_m", 3),)


def record(seq):
    if seq % 7:
        return Record(seq, START_S - seq, (1000,))
    return Record(seq, START_S - seq, (events.BOOT, 0), EVENT)


@pytest.mark.parametrize("seed", range(3))
def test_the_samples_reckoned_are_those_stored_in_whatever_order_they_came(archive, seed):
    gauge, dice = Gauge(archive), random.Random(seed)
    for _ in range(40):
        first = max(dice.randrange(-10, 60), 0)
        seqs = range(first, first + dice.randrange(1, 9))
        lost = dice.random() < 0.3
        some = [gap(seqs.start, seqs.stop, OVERWRITTEN)] if lost else list(map(record, seqs))
        gauge.store(LAYOUT, some, journal=dice.choice((1, 2)))
        assert archive.journals.reckon_samples(gauge.id) == archive.journals.count_samples(gauge.id)


def test_the_last_events_run_on_into_the_journal_before(archive):
    gauge = Gauge(archive)
    for journal, count in ((1, 30), (2, 10)):
        gauge.now_s += 1
        gauge.store(LAYOUT, map(record, range(count)), journal=journal)
    assert [one.seq for one in archive.journals.events(gauge.id, 4)] == [7, 0, 28, 21]
