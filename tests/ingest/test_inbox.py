import random
from collections import Counter

import pytest

from cryogauge.ingest import inbox as module
from cryogauge.ingest.allowance import Allowances, Rate
from cryogauge.ingest.inbox import LOGGER_BYTES, MOST_OF_A_LOGGER, Inbox

BATCH, NEWS, ALL = bytes(2048), bytes(200), 1 << 40


class Timer:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def timer():
    return Timer()


@pytest.fixture
def inbox(timer):
    return Inbox(timer=timer)


def loggers(letters):
    return [letter.logger for letter in letters]


def test_news_passes_a_thousand_backlogs(inbox):
    for number in range(1000):
        inbox.put(f"behind{number}", "records", BATCH)
    inbox.put("flooded", "records", NEWS)
    assert loggers(inbox.take(4096)) == ["flooded", "behind0", "behind1"]


def test_a_logger_that_does_not_wait_for_answers_gets_one_turn_like_the_rest(inbox):
    for number in range(1000):
        inbox.put("runaway", "records", b"%d" % number)
    for name in "abc":
        inbox.put(name, "records", BATCH)
    assert inbox.waiting()[0] == MOST_OF_A_LOGGER + 3
    assert [loggers(inbox.take(1)) for _ in range(4)] == [["runaway"], ["a"], ["b"], ["c"]]
    rest = [inbox.take(ALL)[0].payload for _ in range(MOST_OF_A_LOGGER - 1)]
    assert rest == [b"%d" % number for number in range(1001 - MOST_OF_A_LOGGER, 1000)]


def test_a_logger_that_still_waits_goes_before_those_that_have_hung_up(inbox, timer):
    for name in "abc":
        inbox.put(name, "records", BATCH)
    timer.now = module.PATIENCE_S
    for name in "de":
        inbox.put(name, "records", BATCH)
    assert loggers(inbox.take(1)) == ["d"]
    inbox.put("a", "records", NEWS)
    assert loggers(inbox.take(1)) == ["a"]
    assert loggers(inbox.take(ALL)) == ["a", "e", "c", "b"]


def test_a_whole_journal_goes_through_with_no_time_passing(inbox):
    for _ in range(4000):
        inbox.put("honest", "records", BATCH)
        assert inbox.take(ALL)
    assert not inbox.throttled()


@pytest.mark.parametrize(("size", "a_second"), [(0, 4), (2048, 1), (16384, 1 / 8)])
def test_past_its_burst_a_logger_is_held_to_the_rate(inbox, timer, size, a_second):
    def send():
        inbox.put("runaway", "records", bytes(size))
        return len(inbox.take(ALL))

    burst = sum(iter(send, 0))
    assert burst * max(size, 512) == pytest.approx(LOGGER_BYTES.burst, rel=0.01)
    assert (inbox.throttled(), inbox.throttled()) == ({"runaway"}, set())
    passed = 0
    for tenth in range(800):
        timer.now = tenth / 10
        inbox.put("honest", "records", NEWS)
        first, *others = loggers(inbox.take(ALL))
        assert first == "honest"
        if others:  # It has its answer, and sends the next.
            passed += 1 + send()
    assert passed == pytest.approx(80 * a_second, abs=2)
    assert inbox.waiting() == (0, 0)  # Its own wait is no lag of the host's.


def test_a_flood_that_is_dropped_is_noticed_at_once_and_forgiven_when_it_ends(inbox, timer):
    for _ in range(10_000):
        inbox.put("runaway", "records", BATCH)
    inbox.take(ALL)
    assert inbox.throttled() == {"runaway"}
    for timer.now in range(3, 3 + MOST_OF_A_LOGGER):
        inbox.take(ALL)
    timer.now += 2
    inbox.put("runaway", "records", NEWS)
    assert [letter.payload for letter in inbox.take(ALL)] == [NEWS]


def test_a_full_inbox_refuses_backlogs_but_still_takes_news(inbox, monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 20 * len(BATCH))
    for number in range(100):
        inbox.put(str(number), "records", BATCH)
    inbox.put("flooded", "records", NEWS)
    assert loggers(inbox.take(ALL)) == ["flooded", *map(str, range(10))]
    inbox.put("later", "records", BATCH)
    assert loggers(inbox.take(ALL)) == ["later"]


@pytest.mark.parametrize("seed", range(5))
def test_loggers_that_wait_for_answers_lose_nothing_and_stay_in_order(timer, seed):
    dice, inbox = random.Random(seed), Inbox(Rate(burst=4096, per_s=1024), timer)
    sent, taken = Counter(), Counter()
    for step in range(4000):
        timer.now += dice.random()
        name = dice.choice("abcde")
        if step < 3000 and sent[name] - taken[name] < MOST_OF_A_LOGGER:
            inbox.put(name, str(sent[name]), bytes(dice.randrange(3000)))
            sent[name] += 1
        for letter in inbox.take(dice.randrange(3000)):
            assert int(letter.subject) == taken[letter.logger]
            taken[letter.logger] += 1
    assert taken == sent and inbox.throttled()


def test_names_that_come_once_are_forgotten(timer):
    allowances = Allowances(Rate(burst=10, per_s=1), timer)
    for timer.now in range(10_000):
        allowances.spend(str(timer.now), 5)
    assert len(allowances._full_at) < 20
