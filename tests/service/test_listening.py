from pathlib import Path

import pytest

from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.service.listening import FILE_NAME, Listening

SAMPLE = Path(__file__).parents[1] / "fixtures" / "formats" / "listening-v1.json"


def test_a_break_counts_only_for_loggers_whose_report_it_may_have_missed(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(SAMPLE.read_bytes())
    listening = Listening(tmp_path, 2 * DAY_S + 600)
    assert [listening.since_s(every_s) for every_s in (900, HOUR_S, DAY_S)] == [
        2 * DAY_S + 600,
        DAY_S + HOUR_S,
        0,
    ]


@pytest.mark.parametrize("text", ["", '{"format": 1, "spans_s": [[0, 9999]]}'])
def test_a_damaged_file_or_a_clock_that_went_back_gives_a_new_turn(tmp_path, text):
    (tmp_path / FILE_NAME).write_text(text)
    assert Listening(tmp_path, 5000).since_s(DAY_S) == 5000


def test_a_lost_broker_is_a_break_like_any_other_and_the_next_leader_knows_of_it(tmp_path):
    deaf_s = range(DAY_S, DAY_S + 4 * HOUR_S)
    listening = Listening(tmp_path, 0, lambda: now_s not in deaf_s)
    for now_s in range(0, 2 * DAY_S + 1, 600):
        listening.note(now_s)
        if now_s == deaf_s.stop - 600:
            assert listening.since_s(HOUR_S) == now_s
    for one in (listening, Listening(tmp_path, 2 * DAY_S + 10)):
        assert [one.since_s(HOUR_S), one.since_s(DAY_S)] == [deaf_s.stop, 0]
