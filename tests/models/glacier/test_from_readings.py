import csv
import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.support.commands import typed
from tests.support.outbursts import FLOODS, stages_m
from tools.outburst_skill import STORAGE

__all__ = ["typed"]

FORECAST = "calc outburst-forecast stages.csv --storage lake.csv"
CHAPMAN = "calc outburst-hydrograph flows.csv --storage lake.csv --volume-m3 159.24e6"
FLOWS = "date,outflow_m3s,released_m3\n1985-11-22,3.1,130000\n1985-11-23,15,910000\n"


def write(name, header, rows):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")


def write_stages(hours, stages=None, storage=STORAGE):
    times = (datetime.fromisoformat("1985-11-22") + timedelta(hours=one) for one in hours)
    write("stages.csv", "time,stage_m", zip(times, stages or stages_m(1985, hours), strict=True))
    write("lake.csv", "stage_m,volume_m3", storage)


@pytest.mark.parametrize("every_h", [1, 24])
def test_the_flood_of_1985_is_forecast_from_its_stages(typed, every_h):
    write_stages(range(0, 97, every_h))
    write("past.csv", "volume_m3,peak_m3s", [f.record for f in FLOODS.values() if f.year != 1985])
    found = json.loads(typed(f"{FORECAST} --past-floods past.csv --json").out)
    assert 250 < found["low_m3s"] < 334 < found["high_m3s"] < 700
    assert found["earliest_time"] < "1985-12-02" < found["latest_time"]
    alone = typed(f"{FORECAST} --json")
    assert "range is wide" in alone.err and json.loads(alone.out)["high_m3s"] > 1500


@pytest.mark.parametrize(
    ("hours", "stages", "storage", "message"),
    [
        (range(3), None, STORAGE, "under four"),
        (range(6), [100] * 6, STORAGE, "not fallen steadily"),
        (range(8), [100] * 4 + [99] * 4, STORAGE, "not fallen steadily"),
        (range(4), [900, 899, 898, 897], STORAGE, "stages.csv, line 2: the stage of 900 m"),
        (range(0, 330, 6), None, STORAGE, "passed, at about 3"),
        (range(96), None, STORAGE[1:], "volume of 0"),
        (range(96), None, [(0, 0), (50, 9e7), (130, 8e7)], "lake.csv, line 4"),
    ],
)
def test_readings_that_give_no_forecast_say_why(typed, hours, stages, storage, message):
    write_stages(hours, stages, storage)
    assert message in typed(FORECAST, status=2).err


def test_the_published_method_says_that_it_runs_low(typed):
    write("lake.csv", "stage_m,volume_m3", STORAGE)
    Path("flows.csv").write_text(FLOWS + "1985-11-24,28.6,2790000\n")
    printed = typed(CHAPMAN)
    days = list(csv.DictReader(printed.out.splitlines()))
    assert (days[6]["date"], round(float(days[6]["outflow_m3s"]))) == ("1985-12-01", 296)
    assert float(days[-1]["left_m3"]) == 0 and "too low" in printed.err


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("1985-11-25,28,", "line 4: the day before it is missing"),
        ("1985-11-24,28,5", "line 4: 5 m³ have drained"),
        ("1985-11-24,0,", "two days of outflow"),
        ("1985-11-24,0.001,", "no outburst's growth"),
    ],
)
def test_flows_that_cannot_be_a_floods_are_refused(typed, last, message):
    write("lake.csv", "stage_m,volume_m3", STORAGE)
    Path("flows.csv").write_text(f"{FLOWS}{last}\n")
    assert message in typed(CHAPMAN, status=2).err
