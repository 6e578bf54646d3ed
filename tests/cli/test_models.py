import csv
import json

import pytest

from tests.support.commands import typed
from tests.support.gauged import frozen_station
from tests.support.host import at
from tests.support.lakes import lake, measured_lake, write_folder

__all__ = ["typed"]

SITE = measured_lake(4, 3)


def rows(printed):
    return list(csv.DictReader(printed.out.splitlines()))


def test_a_folder_is_fitted_run_and_hindcast(typed, tmp_path):
    write_folder(tmp_path / "lake", SITE)
    assert typed("fit ice lake --out ice.toml").out == ""
    fitted, default = rows(typed("run ice lake --params ice.toml")), rows(typed("run ice ./lake"))
    assert list(fitted[0])[:5] == ["date", "ice_cm", "black_ice_cm", "white_ice_cm", "snow_cm"]
    assert len(fitted) == len(SITE.weather)
    assert fitted != default
    casts = rows(typed("hindcast ice lake --params ice.toml --lead 10"))
    assert [c["date"] for c in casts] == [
        str(r.date) for r in SITE.observed if r.date > SITE.fit_until
    ]
    assert all(float(c["q05"]) < float(c["q50"]) < float(c["q95"]) for c in casts)


def test_a_hindcast_with_parameters_that_saw_the_test_period_says_so(typed, tmp_path):
    write_folder(tmp_path / "lake", SITE)
    typed("fit ice lake --out ice.toml --until 2004-07-01")
    assert "flatter" in typed("hindcast ice lake --params ice.toml").err


def test_a_site_with_no_readings_gets_usable_defaults(typed, tmp_path):
    write_folder(tmp_path / "lake", lake(1))
    assert "the defaults" in typed("fit ice lake --out ice.toml").err
    assert typed("run ice lake --params ice.toml").out == typed("run ice lake").out
    assert "no readings" in typed("hindcast ice lake --params ice.toml").err


def test_a_station_is_fitted_and_its_forecast_uses_the_fit(typed, make_gauge):
    gauge = frozen_station(make_gauge, 'params = "ice.toml"', days=1, clock_s=at(0))
    weather = SITE.weather.between(SITE.weather.start, SITE.observed[9].date)
    read_cm = {reading.date: {"ice_cm": reading.value} for reading in SITE.observed}
    days = zip(weather.dates, weather.columns["air_temp_c"], strict=True)
    other = make_gauge('kind = "lake"\nlatitude = 63\nlongitude = 27', name="lake")
    for number, (day, air_c) in enumerate(days):
        other.log(24 * (number + 213) + 12, air_temp_c=air_c, **read_cm.get(day, {}))
    assert "Fitted ice to 10 readings" in typed("fit ice lake --out home/ice.toml").err
    assert len(rows(typed("run ice lake --params home/ice.toml"))) == len(weather)
    assert len(rows(typed("hindcast ice lake"))) == 10
    gauge.archive.stations.update(gauge.id, clock_s=at(24))
    assert json.loads(typed("forecast weir --json").out)["parameters"]["spread"] != 1.5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run slush lake", "choose from ice"),
        ("run ice pond", "neither a site folder nor a station"),
        ("run ice lake --params lost.toml", "lost.toml"),
        ("fit ice lake --out lost/ice.toml", "cannot be written"),
        ("fit ice lake --out lake", "cannot be written"),
        ("hindcast ice lake --lead 0", "give 1 to 366"),
    ],
)
def test_bad_input_gets_a_message(typed, tmp_path, line, message):
    write_folder(tmp_path / "lake", lake(1))
    assert message in typed(line, status=2).err
