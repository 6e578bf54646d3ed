from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.datafile import Block, ReadOptions
from cryogauge.formats.readers import open_dated
from cryogauge.formats.tables import lines
from cryogauge.formats.zones import offset_in

EDMONTON = "America/Edmonton"


def times_s(saved, table, zone=EDMONTON):
    file = open_dated(saved(table), ReadOptions(ZoneInfo(zone)))
    return Block.joined(list(file.blocks())).times_s.tolist()


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize(
    ("zone", "day"),
    [(EDMONTON, "2023-11-05"), (EDMONTON, "2024-03-10"), ("Europe/Dublin", "2023-10-29")],
)
def test_a_local_clock_comes_back_to_utc(saved, monkeypatch, zone, day, minutes, newest_first):
    monkeypatch.setattr(lines, "_PAGE_CHARACTERS", 50)
    start = datetime.fromisoformat(day).replace(tzinfo=UTC) - timedelta(hours=3)
    times = [start + timedelta(minutes=step) for step in range(0, 900, minutes)]
    times.sort(reverse=newest_first)
    rows = "".join(f"{time.astimezone(ZoneInfo(zone)):%F %R},1,2\n" for time in times)
    assert times_s(saved, "time,a,b\n" + rows, zone) == [t.timestamp() for t in times for _ in "ab"]


def test_a_time_that_never_happened_points_to_a_fixed_clock(saved):
    with pytest.raises(InputError, match=r"line 2: 2024-03-10 02:30 never .* --zone UTC-07:00"):
        times_s(saved, "time,a\n2024-03-10 02:30,1\n")


def test_a_lone_time_in_the_repeated_hour_is_reported(saved):
    with pytest.warns(InputWarning, match="line 2: 2023-11-05 01:30 happened twice"):
        assert times_s(saved, "time,a\n2023-11-05 01:30,1\n") == [1_699_169_400]


def test_shuffled_times_in_the_repeated_hour_are_refused(saved):
    with pytest.raises(InputError, match="does not tell which"):
        times_s(saved, "time,a\n" + "2023-11-05 01:30,1\n2023-11-05 01:10,1\n" * 2)


def test_a_day_may_begin_with_the_change_of_the_clocks(saved):
    assert times_s(saved, "date,a\n2023-09-03,1\n", "America/Santiago") == [1_693_713_600]


@pytest.mark.parametrize(
    ("name", "offset_s"),
    [("Time (MST)", -25_200), ("Date Time, GMT -0330", -12_600), ("Time (CST)", None), ("t", None)],
)
def test_offsets_in_names(name, offset_s):
    assert offset_in(name) == offset_s
