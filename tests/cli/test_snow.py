import csv
import tomllib
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.core.site import Exposure, Observation
from cryogauge.forecast.parameter_file import read_parameters
from cryogauge.formats.sites.folder import read_site
from cryogauge.models.model import find_model
from tests.support.commands import typed
from tests.support.snowfields import simulated, snowfield, write_folder

__all__ = ["typed"]


def measured(variable="swe_mm", scale=1, days=600):
    """Its gauge catches too little, and its snow melts late."""
    site = snowfield(days, sunny=False, fit_until=date(2001, 7, 31))
    true = getattr(simulated(site, snow_catch=1.35, melt_above_c=2.5), variable)
    values = scale * true * np.random.default_rng(3).lognormal(0, 0.02, days)
    pairs = zip(site.weather.dates, values.round(3).tolist(), strict=True)
    return replace(site, observed=[Observation(day, variable, value) for day, value in pairs][::5])


def column(printed, name):
    return np.array([float(row[name]) for row in csv.DictReader(printed.out.splitlines())])


@pytest.mark.parametrize("variable", ["swe_mm", "snow_depth_cm"])
def test_a_fit_improves_the_next_winter_and_hindcasts_hold_their_readings(typed, variable):
    site = measured(variable)
    write_folder(Path("site"), site)
    read = np.array([r.value for r in site.observed])
    later = np.array([r.date > site.fit_until for r in site.observed])
    unfitted = typed("run snow site")
    assert unfitted.out.startswith("date,swe_mm,snow_depth_cm,albedo,runoff_mm,")
    assert "temperature index" in unfitted.err
    typed("fit snow site --out snow.toml")
    fitted = typed("run snow site --params snow.toml")
    before, after = ((column(run, variable)[::5] - read)[later] for run in (unfitted, fitted))
    assert np.abs(after).mean() < 0.3 * np.abs(before).mean()
    printed = typed("hindcast snow site --params snow.toml")
    inside = (column(printed, "q05") <= read[later]) & (read[later] <= column(printed, "q95"))
    assert inside[read[later] > 1].mean() > 0.8


@pytest.mark.parametrize(
    ("variable", "scale", "status", "message"),
    [
        ("swe_mm", 0.001, 2, "observed.csv: swe_mm is far too small"),
        ("swe_mm", 1 / 25.4, 0, "Check that it is in mm"),
        ("swe_mm", 0.1, 0, "Check that it is in mm"),
        ("swe_mm", 10, 0, "times what the weather's snowfall can supply"),
        ("snow_depth_cm", 0.01, 2, "looks like metres"),
        ("snow_depth_cm", 5, 0, "check that it is in cm"),
    ],
)
def test_snow_in_a_wrong_unit_is_noticed(typed, variable, scale, status, message):
    write_folder(Path("site"), measured(variable, scale, 240))
    assert message in typed("run snow site", status=status).err


def test_a_parameter_file_of_the_first_format_is_read_whole():
    path = Path(__file__).parents[1] / "fixtures" / "formats" / "parameters-snow-v1.toml"
    found = read_parameters(path, find_model("snow"), snowfield(9))
    assert tomllib.loads(path.read_text())["values"].items() <= found.values.items()


def test_water_and_depth_must_make_snow(typed):
    write_folder(Path("site"), snowfield())
    rows = "".join(f"2001-01-1{day},12,60\n" for day in range(6))
    Path("site/observed.csv").write_text("date,swe_mm,snow_depth_cm\n" + rows)
    assert "snow of 20 kg/m³" in typed("run snow site", status=2).err


@pytest.mark.parametrize(
    "setting", ['gauge = "nipher"', "wind_height_m = 0.001", "fetch_m = 5", "leaf_area_indx = 2"]
)
def test_a_wrong_setting_gets_its_line(typed, setting):
    write_folder(Path("site"), snowfield(9), setting)
    assert "site.toml, line 5" in typed("run snow site", status=2).err


def test_the_exposure_is_read(tmp_path):
    write_folder(tmp_path, snowfield(9), 'gauge = "Alter"\nleaf_area_index = 2\nfetch_m = 500')
    assert read_site(tmp_path).exposure == Exposure("alter", leaf_area_index=2, fetch_m=500)


def write_steps(folder, minutes, offset="", skipped=()):
    """Three days in which the air is as warm as the hour is late, and 1 mm falls each hour."""
    first = datetime(2001, 1, 1, tzinfo=UTC)
    times = (first + timedelta(minutes=at) for at in range(0, 3 * 1440, minutes))
    rows = [
        f"{time:%Y-%m-%dT%H:%M}{offset},{time.hour - 20},{minutes / 60}"
        for time in times
        if (time.day, time.hour) not in skipped
    ]
    write_folder(folder, snowfield(3))
    (folder / "weather.csv").write_text("\n".join(["time,air_temp_c,precip_mm", *rows[::-1]]))
    return folder


@pytest.mark.parametrize(("minutes", "offset"), [(10, ""), (30, "+05:30"), (60, "Z"), (180, "")])
def test_short_steps_become_hours(tmp_path, minutes, offset):
    hours = read_site(write_steps(tmp_path, minutes, offset)).hours
    held = max(minutes // 60, 1)
    assert hours.columns["precip_mm"] == pytest.approx(np.ones((3, 24)))
    assert hours.columns["air_temp_c"][2] == pytest.approx(np.arange(24) // held * held - 20)


def test_a_gap_in_the_hours_is_told_and_the_rest_of_its_day_is_kept(tmp_path):
    write_steps(tmp_path, 60, skipped=[(2, hour) for hour in range(3, 9)])
    with pytest.warns(InputWarning, match="filled"):
        site = read_site(tmp_path)
    assert np.isnan(site.hours.columns["air_temp_c"]).sum(axis=1).tolist() == [0, 6, 0]
    run = simulated(site)
    assert run.snowfall_mm + run.rain_mm == pytest.approx([24] * 3)


def test_steps_of_half_a_day_count_as_days(tmp_path):
    assert read_site(write_steps(tmp_path, 720)).hours is None
