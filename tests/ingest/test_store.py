import itertools
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, MISSING, SUSPECT, UNCHECKED, Sample
from cryogauge.core.times import DAY_S
from cryogauge.ingest.store import Stored, store_records
from cryowire import events
from cryowire.record import EVENT, MAX_SEQ, OVERWRITTEN, UNREADABLE, Record, gap
from tests.support.engines import archive_on_each_engine, work_counted
from tests.support.host import JUMPY, LOOP, START_S, at

__all__ = ["archive_on_each_engine"]

LAYOUT = (("stage_ma", 2),)
YEAR_2000_S = 946_684_800


def run(first_seq, end_seq):
    return [Record(seq, START_S - 1000 + seq, (500 + seq,)) for seq in range(first_seq, end_seq)]


@pytest.fixture
def gauge(make_gauge):
    return make_gauge(LOOP)


def lost(gauge):
    return [(one.first_seq, one.lost, one.cause) for one in gauge.archive.journals.gaps(gauge.id)]


def test_old_and_new_records_in_one_batch_are_all_confirmed_and_stored_once(gauge):
    gauge.store(LAYOUT, run(0, 3))
    assert gauge.store(LAYOUT, run(1, 5) + run(4, 5)) == Stored(5, new=2, repeats=3, conflicts=0)
    assert gauge.values("stage_ma") == [5.0, 5.01, 5.02, 5.03, 5.04]


def test_the_newest_record_may_come_first_and_is_skipped_later(gauge):
    assert gauge.store(LAYOUT, run(5000, 5001)).next_wanted == 0
    assert gauge.store(LAYOUT, run(1, 5000)).next_wanted == 0
    assert gauge.store(LAYOUT, run(0, 1)).next_wanted == 5001


def test_a_wiped_journal_starts_from_zero_again(gauge):
    gauge.store(LAYOUT, run(0, 3))
    assert gauge.store(LAYOUT, run(0, 2), journal=2**32 - 1) == Stored(2, 2, 0, 0)


def test_two_records_of_one_time_are_both_kept(gauge):
    gauge.store(LAYOUT, [Record(0, START_S, (500,)), Record(1, START_S, (600,))])
    assert gauge.values("stage_m") == [1, 2]


@pytest.mark.parametrize(
    ("layout", "changed"),
    [
        (LAYOUT, Record(0, START_S - 1000, (999,))),
        (LAYOUT, Record(0, START_S, (500,))),
        ((("stage_ma", 3),), run(0, 1)[0]),
    ],
)
def test_a_record_that_contradicts_the_archive_is_set_aside_and_blocks_nothing(
    gauge, layout, changed
):
    gauge.store(LAYOUT, run(0, 1))
    assert gauge.store(layout, [changed, *run(1, 2)]) == Stored(2, 1, 0, 1)
    assert gauge.values("stage_ma")[0] == 5.0
    (reject,) = gauge.archive.rejects.of(gauge.id)
    assert reject.kind == "conflict"
    assert json.loads(reject.payload)["records"][0][-1] == list(changed.values)


def test_a_reported_gap_is_passed_over_and_shown_between_its_neighbours(gauge):
    assert gauge.store(LAYOUT, [*run(0, 2), gap(2, 6, UNREADABLE), *run(6, 7)]).next_wanted == 7
    (shown,) = gauge.archive.journals.gaps(gauge.id)
    assert (shown.lost, shown.after_s, shown.before_s) == (4, START_S - 999, START_S - 994)


def test_records_recovered_from_a_card_shrink_the_gap(gauge):
    gauge.store(LAYOUT, [gap(0, 10, OVERWRITTEN)])
    assert gauge.store(LAYOUT, run(3, 5), live=False) == Stored(10, 2, 0, 0)
    assert lost(gauge) == [(0, 3, "overwritten"), (5, 5, "overwritten")]


def test_a_gap_over_stored_records_is_no_gap(gauge):
    gauge.store(LAYOUT, run(0, 5))
    gauge.store(LAYOUT, [gap(0, 5, OVERWRITTEN)])
    assert lost(gauge) == []


def test_the_widest_gap_costs_nothing(gauge):
    assert gauge.store(LAYOUT, [gap(0, MAX_SEQ, OVERWRITTEN)]).next_wanted == MAX_SEQ


_journal_ids = itertools.count(100)


@settings(
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.tuples(st.integers(0, 15), st.integers(1, 6), st.sampled_from([None, 0, 1]))))
def test_in_any_order_each_record_is_stored_lost_or_still_wanted(gauge, deliveries):
    number, stored, reported = next(_journal_ids), set(), set()
    journals = gauge.archive.journals
    with gauge.archive.transaction():
        for first, count, cause in deliveries:
            some = (
                run(first, first + count) if cause is None else [gap(first, first + count, cause)]
            )
            (stored if cause is None else reported).update(range(first, first + count))
            wanted = gauge.store(LAYOUT, some, journal=number).next_wanted
            assert wanted == min(set(range(30)) - stored - reported)
        journal = journals.open(gauge.archive.stations.logger("weir").id, number, 0)
    assert [row.seq for row in journals.records(journal.id, 0, 30)] == sorted(stored)
    in_gaps = [seq for span in journals.spans(journal.id) for seq in range(*span[:2])]
    assert in_gaps == sorted(reported - stored)


def test_a_fault_has_a_flag_and_a_reason_but_no_number(gauge):
    gauge.store(LAYOUT, [Record(0, START_S, ("no_reply",)), Record(1, START_S, ("open_circuit",))])
    assert gauge.series("stage_ma") == [
        Sample(START_S, None, MISSING, "no_reply"),
        Sample(START_S, None, FAIL, "open_circuit"),
    ]


@pytest.mark.parametrize(
    ("time_s", "synced", "reason"),
    [
        (START_S, False, "clock_unset"),
        (YEAR_2000_S, True, "time_too_old"),
        (START_S + 16 * 60, True, "time_in_future"),
        (START_S + 14 * 60, True, None),
        (START_S - 9 * 365 * DAY_S, True, None),
    ],
)
def test_a_doubtful_time_is_stored_confirmed_and_flagged(gauge, time_s, synced, reason):
    assert gauge.store(LAYOUT, [Record(0, time_s, (500,), synced=synced)]).next_wanted == 1
    flag = SUSPECT if reason else UNCHECKED
    assert gauge.series("stage_ma") == [Sample(time_s, 5.0, flag, reason, not reason)]
    assert gauge.reasons("stage_m") == [reason]


@pytest.mark.parametrize("order", [*itertools.permutations([[0], [1, 2], [3]]), [[0, 1, 2, 3]]])
def test_setting_the_clock_dates_the_records_it_names_whichever_comes_first(gauge, order):
    step_s = at(-5) - YEAR_2000_S
    journal = [
        Record(0, YEAR_2000_S - 9, (400,), synced=False),
        Record(1, YEAR_2000_S, (500,), synced=False),
        Record(2, YEAR_2000_S + 3600, ("timeout",), synced=False),
        Record(3, at(0), (events.CLOCK_SET, step_s, 1), EVENT),
    ]
    for seqs in order:
        gauge.store(LAYOUT, [journal[seq] for seq in seqs])
        gauge.judge()
    assert gauge.series("stage_ma") == [
        Sample(YEAR_2000_S - 9, 4.0, SUSPECT, "clock_unset", False),
        Sample(at(-5), 5.0, UNCHECKED),
        Sample(at(-4), None, MISSING, "timeout"),
    ]
    assert [(one.time_s, one.flag) for one in gauge.series("stage_m")] == [
        (YEAR_2000_S - 9, SUSPECT), (at(-5), 1), (at(-4), MISSING),
    ]  # fmt: skip
    assert gauge.archive.journals.records(1, 1, 2)[0].logged_s == YEAR_2000_S
    assert gauge.store(LAYOUT, journal) == Stored(4, 0, 4, 0)


@pytest.mark.parametrize("fields", [(), (5,), (2**46, 0), (-(2**46), -7)])
def test_a_senseless_clock_step_dates_nothing(gauge, fields):
    gauge.store(LAYOUT, [Record(0, YEAR_2000_S, (500,), synced=False)])
    event = Record(1, START_S, (events.CLOCK_SET, *fields), EVENT)
    assert gauge.store(LAYOUT, [event]).next_wanted == 2
    assert gauge.reasons("stage_ma") == ["clock_unset"]


def test_events_are_kept_in_words_and_are_not_samples(gauge):
    gauge.store(LAYOUT, [Record(0, START_S, (events.BOOT, 2), EVENT), *run(1, 2)])
    (event,) = gauge.archive.journals.events(gauge.id)
    assert (event.name, event.fields, event.time_s) == ("boot", {"cause": "watchdog"}, START_S)
    assert gauge.archive.journals.count_samples(gauge.id) == 1


def test_a_winter_before_1970_is_stored_and_derived(make_gauge):
    gauge = make_gauge(LOOP + JUMPY)
    gauge.now_s = -315_619_200
    gauge.store(LAYOUT, [Record(0, gauge.now_s - 1, (500,)), Record(1, gauge.now_s, (600,))])
    assert gauge.series("stage_m") == [Sample(gauge.now_s - 1, 1, 1), Sample(gauge.now_s, 2, 1)]


def test_an_unknown_logger_is_refused(archive):
    with pytest.raises(InputError, match="No logger is named 'nobody'"):
        store_records(archive, "nobody", 1, LAYOUT, run(0, 1), START_S)


def test_the_work_for_a_batch_does_not_grow_with_the_archive(make_gauge):
    gauge = make_gauge(LOOP + '[[alerts]]\nkind = "rate"\nrise = 1\n')

    def steps_for_next_record(count):
        hourly = [Record(seq, at(seq), (500,)) for seq in range(gauge.next_seq, count)]
        gauge.now_s = at(count)
        gauge.store(LAYOUT, hourly)
        gauge.judge()
        with work_counted(gauge.archive) as steps:
            gauge.send(count, seq=count, stage_ma=5)
            gauge.send(-200_000, synced=False, stage_ma=5)
        return sum(steps)

    assert steps_for_next_record(240) * 1.2 > steps_for_next_record(4800)
