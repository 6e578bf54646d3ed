import shutil
from datetime import date
from pathlib import Path

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import CoverDates, Observation
from cryogauge.formats.sites.folder import read_site

SAMPLE = Path(__file__).parents[2] / "fixtures/formats/site_v1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLE, tmp_path / "site")


def edit(folder, old, new):
    path = folder / "site.toml"
    path.write_text(path.read_text().replace(old, new))
    return folder


def test_a_site_of_format_version_1_opens():
    site = read_site(SAMPLE)
    assert (site.name, site.kind, site.mean_depth_m) == ("Example Lake", "lake", 6.5)
    assert (site.fit_until, site.weather.start) == (date(2024, 7, 31), date(2024, 1, 13))
    assert site.weather.columns["air_temp_c"].tolist() == [-8.5, -12, -15.5]
    assert site.observed == (
        Observation(date(2024, 1, 14), "ice_cm", 31.5, "auger"),
        Observation(date(2024, 1, 15), "ice_cm", 32),
        Observation(date(2024, 1, 15), "snow_cm", 0),
    )
    assert site.cover_dates == (CoverDates(2024, date(2023, 11, 20), None),)


def test_a_basin_with_its_own_settings_is_land(folder):
    assert read_site(edit(folder, '"lake"', '"Basin"\narea_km2 = 39.4')).kind == "land"


@pytest.mark.parametrize("spelling", ["2024-07-31", '"31.07.2024"'])
def test_fit_until_may_be_any_clear_date(folder, spelling):
    assert read_site(edit(folder, '"2024-07-31"', spelling)).fit_until == date(2024, 7, 31)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fit_until", "fit_untill", "line 8.*Did you mean fit_until"),
        ("mean_depth_m", "mean_depth_ft", "Did you mean mean_depth_m"),
        ('"2024-07-31"', '"01/07/2024"', "line 8: fit_until.*not a clear date"),
        ("62.5", "625", "line 4: latitude is 625"),
        ("name =", "format_version = 2\nname =", "Upgrade cryogauge"),
    ],
)
def test_a_bad_setting_is_refused(folder, old, new, message):
    with pytest.raises(InputError, match=message):
        read_site(edit(folder, old, new))


def test_a_users_own_setting_is_only_reported(folder):
    with pytest.warns(InputWarning, match="site.toml: left out the unknown setting 'max_depth_m'"):
        assert read_site(edit(folder, "name =", "max_depth_m = 20\nname =")).mean_depth_m == 6.5


def test_files_are_found_in_any_case_and_a_lookalike_is_reported(folder):
    (folder / "weather.csv").rename(folder / "Weather.CSV")
    (folder / "observed.csv").rename(folder / "observed.csv.txt")
    with pytest.warns(InputWarning, match="save it as observed.csv"):
        assert read_site(folder).observed == ()


def test_a_missing_folder_or_weather_file_is_named(folder):
    with pytest.raises(InputError, match="cannot be opened as a site"):
        read_site(folder / "site.toml")
    (folder / "weather.csv").unlink()
    with pytest.raises(InputError, match=r"weather\.csv: there is no such file"):
        read_site(folder)
