"""Many stations come back at once. Rounds are done by hand, with one backlog's turn in each."""

import pytest

from cryogauge.core.flags import PASS
from cryogauge.service import backlogs, judging
from cryogauge.service.judging import Judging
from cryogauge.service.listening import Listening
from cryowire.record import Record
from tests.support.host import LOOP, NO_SILENCE, at

RULES = """
[[alerts]]
kind = "threshold"
channel = "stage_m"
above = 3
[[alerts]]
kind = "rate"
rise = 0.5
"""
LAYOUT = (("stage_ma", 2),)
HOURS = 48
COUNT = 4 * HOURS + 1
CROWD = backlogs.FEW + 3


def send(gauge, seqs, stages_m=None):
    """Quarter-hourly, at 2 m but for `stages_m`, by sequence number."""
    gauge.now_s, given = at(HOURS), stages_m or {}
    records = [Record(n, at(n / 4), (round(400 + 100 * given.get(n, 2)),)) for n in seqs]
    gauge.store(LAYOUT, records, journal_end=COUNT)


def kinds(gauge):
    return [alert.kind for alert in gauge.archive.alerts.open(gauge.id)]


def is_behind(gauge):
    return gauge.station.row.derive_from_s is not None


@pytest.fixture
def gauges(make_gauge):
    return [make_gauge(LOOP + NO_SILENCE + RULES, name=f"g{n}") for n in range(CROWD)]


@pytest.fixture
def do_round(archive, gauges, monkeypatch):
    monkeypatch.setattr(judging, "_BACKLOG_A_ROUND_S", 0)
    host = Judging(archive, lambda: at(HOURS), 1e6, lambda: None, Listening(archive.home, at(0)))
    host.do_round()
    return host.do_round


def finish(do_round):
    assert not all(do_round() for _ in range(100))


@pytest.mark.parametrize("arrived", [0, 100, COUNT - 1], ids=["none", "some", "all"])
def test_the_last_stations_flood_is_raised_in_the_first_round(gauges, do_round, arrived):
    for gauge in gauges:
        send(gauge, [COUNT - 1], {COUNT - 1: 3.1} if gauge is gauges[-1] else {})
        send(gauge, range(arrived))
    do_round()
    assert ["threshold" in kinds(gauge) for gauge in gauges] == [False] * (CROWD - 1) + [True]
    assert is_behind(gauges[-1]) == bool(arrived)


def test_a_station_with_no_backlog_is_judged_ahead_of_the_crowd(
    gauges, do_round, make_gauge, monkeypatch
):
    monkeypatch.setattr(backlogs, "NEWEST_A_ROUND", 1)
    for gauge in gauges:
        send(gauge, range(COUNT))
    prompt = make_gauge(LOOP + NO_SILENCE + RULES, name="prompt")
    prompt.log(HOURS, stage_ma=7.5)
    assert do_round()
    assert kinds(prompt) == ["threshold"] and all(map(is_behind, gauges))


def test_a_rise_is_seen_as_soon_as_the_backlog_has_brought_the_hour_before(gauges, do_round):
    for gauge in gauges:
        send(gauge, [COUNT - 1], {COUNT - 1: 2.6})
        send(gauge, range(100))
    do_round()
    assert kinds(gauges[-1]) == []
    for gauge in gauges:
        send(gauge, range(100, COUNT - 1))
    do_round()
    assert kinds(gauges[-1]) == ["rate"] and is_behind(gauges[-1])


def test_values_derived_ahead_of_their_backlog_clear_nothing(gauges, do_round):
    flooded = gauges[-1]
    send(flooded, [0], {0: 3.1})
    finish(do_round)
    for gauge in gauges:
        send(gauge, range(1, COUNT) if gauge is flooded else range(COUNT))
    do_round()
    assert flooded.archive.series.latest(flooded.id)["stage_m"].time_s == at(HOURS)
    assert kinds(flooded) == ["threshold"]
    finish(do_round)
    assert kinds(flooded) == []


def test_in_the_end_all_is_as_if_each_had_come_alone(archive, gauges, do_round, make_gauge):
    past_flood = dict.fromkeys(range(40, 50), 3.2)
    for seqs in ([COUNT - 1], range(100), range(100, COUNT - 1)):
        for gauge in gauges:
            send(gauge, seqs, past_flood)
        do_round()
    finish(do_round)
    alone = make_gauge(LOOP + NO_SILENCE + RULES, name="alone")
    send(alone, range(COUNT), past_flood)
    alone.judge()

    def outcome(gauge):
        alerts = sorted((one.kind, one.raised_s, one.cleared_s) for one in gauge.alerts())
        return archive.series.read(gauge.id, "stage_m"), alerts

    samples, alerts = outcome(alone)
    assert samples[-1].flag == PASS and [kind for kind, *_ in alerts] == ["rate", "threshold"]
    assert all(outcome(gauge) == (samples, alerts) for gauge in gauges)


def test_backlogs_that_cannot_be_derived_say_so_and_are_not_tried_without_pause(
    archive, gauges, do_round
):
    for gauge in gauges:
        send(gauge, range(COUNT))
    for gauge in gauges[:-1]:
        archive.stations.update(gauge.id, file="name = ")
    finish(do_round)
    assert [kinds(gauge) for gauge in gauges] == [["host_fault"]] * (CROWD - 1) + [[]]
    assert not is_behind(gauges[-1])


def test_a_backlog_that_never_ends_gets_its_turn_all_the_same(archive, gauges):
    for gauge in gauges:
        send(gauge, range(100))
    now = [0]
    queue = backlogs.Backlogs(lambda: now[0])
    queue.news_among(archive.stations.waiting())
    assert queue.next() is None
    now[0] = backlogs.ARRIVING_S
    assert queue.next() == gauges[0].id


def test_a_first_record_late_in_the_day_is_not_taken_for_a_backlog(gauges, do_round, make_gauge):
    for gauge in gauges:
        send(gauge, range(COUNT))
    new = make_gauge(LOOP + NO_SILENCE + RULES, name="new")
    new.log(HOURS - 1, stage_ma=7.1)
    do_round()
    assert kinds(new) == ["threshold"] and not is_behind(new)
