import random
from datetime import UTC, datetime, timedelta

import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.models.river.discharge.anchor_ice import StageReading, anchor_ice

HOURS = [step / 4 for step in range(4 * 72)]


def base_m(hour):
    return 1 - hour / 1000


def bump_m(hour, start, rise, fall):
    since = (hour - start) % 24 if hour >= start else 0
    return 0.2 * max(min(since / rise, 1 - (since - rise) / fall), 0)


def corrected(start=22, rise=11, fall=1, air_c=-9, water_c=0, noise_m=0, zone=None, **options):
    first, noise = datetime.fromisoformat("2024-11-01").replace(tzinfo=zone), random.Random(5)
    stages_m = [base_m(h) + bump_m(h, start, rise, fall) + noise.gauss(0, noise_m) for h in HOURS]
    rows = zip(HOURS, stages_m, strict=True)
    measured = [StageReading(first + timedelta(hours=h), z, air_c, water_c) for h, z in rows]
    return anchor_ice(measured, **options)


@pytest.mark.parametrize(("noise_m", "within_m"), [(0, 1e-9), (0.002, 0.012)])
def test_the_baseline_comes_back_from_under_two_nights_of_ice(noise_m, within_m):
    rows = corrected(noise_m=noise_m)[: 4 * 70]
    wanted_m = [base_m(hour) for hour in HOURS[: len(rows)]]
    assert [row.ice_free_stage_m for row in rows] == pytest.approx(wanted_m, abs=within_m)


def test_ice_that_has_not_let_go_is_not_yet_known():
    assert not corrected()[-1].anchor_ice


@pytest.mark.parametrize(
    "event",
    [
        {"start": 11, "rise": 4, "fall": 14},  # snowmelt
        {"start": 7, "rise": 6, "fall": 1},  # a power station's day
        {"start": 4, "rise": 1, "fall": 0.5},  # a surge
        {"air_c": 3},
        {"water_c": 4},
    ],
)
def test_other_rises_are_left_alone(event):
    assert not any(row.anchor_ice for row in corrected(**event))


def test_times_in_utc_need_the_local_offset():
    with pytest.warns(InputWarning, match="UTC"):
        assert not any(row.anchor_ice for row in corrected(start=7, zone=UTC))
    assert any(row.anchor_ice for row in corrected(start=7, zone=UTC, utc_offset_hours=-9))
