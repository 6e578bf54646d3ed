import json
from datetime import date

import numpy as np
import pytest

from cryogauge.models.snow.methods.onset import melt_onset
from tests.support.commands import typed

__all__ = ["typed"]

# Robinson's (1986) onsets, with the MJ/m² absorbed on the day. Model-transcribed from a scan.
TANANA = {
    "1978-04-09": 7.2,
    "1979-04-14": 7.9,
    "1980-03-27": 5.9,
    "1981-04-14": 8.1,
    "1982-04-06": 6.6,
    "1983-04-09": 7.2,
    "1984-04-10": 7.5,
    "1985-04-23": 8.5,
}
NORTH_SLOPE = {
    "1978-05-24": 4.4,
    "1979-04-19": 2.8,
    "1980-05-21": 4.2,
    "1981-05-06": 3.6,
    "1982-05-29": 4.5,
    "1983-04-13": 2.5,
    "1984-05-28": 4.5,
    "1985-05-16": 4.2,
}


@pytest.mark.parametrize(
    ("onsets", "place", "rmse"),
    [(TANANA, (64, 0.35, 0.47), 0.19), (NORTH_SLOPE, (70, 0.75, 0.44), 0.15)],
)
def test_the_sunlight_at_each_onset_is_the_papers(onsets, place, rmse):
    latitude, *surface = place
    days = (date.fromisoformat(day).timetuple().tm_yday for day in onsets)
    ours = [melt_onset(latitude, day, *surface).absorbed_mj_per_day for day in days]
    assert np.sqrt(np.mean((np.array(ours) - list(onsets.values())) ** 2)) == pytest.approx(
        rmse, abs=0.03
    )


def test_the_ninth_of_april_in_the_forest(typed):
    line = "calc melt-onset --latitude 64 --day-of-year 99 --albedo 0.35 --sky-share 0.47 --json"
    found = json.loads(typed(line).out)
    assert found["absorbed_mj_per_day"] == pytest.approx(7.18, abs=0.05)
    assert found["allows"] == "main melt"


@pytest.mark.parametrize(("day", "less_pct"), [(91, 16.5), (121, 5.6)])
def test_the_north_slope_gets_less_sun_than_the_tanana(day, less_pct):
    north, south = (melt_onset(latitude, day).absorbed_wm2 for latitude in (70, 64))
    assert 100 * (1 - north / south) == pytest.approx(less_pct, abs=0.1)


def test_polar_night_and_day():
    assert melt_onset(90, 1).absorbed_wm2 == 0 and melt_onset(-90, 366).allows == "slow melt"
