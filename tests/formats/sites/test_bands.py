import shutil
from pathlib import Path

import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import ElevationBand
from cryogauge.formats.sites.bands import read_bands
from cryogauge.formats.sites.folder import read_site

SAMPLE = Path(__file__).parents[2] / "fixtures/formats/basin_v1"
HEADER = "elevation_m,area_km2,glacier_km2\n"


def read(tmp_path, text, area_km2=None):
    (tmp_path / "bands.csv").write_text(text)
    return read_bands(tmp_path / "bands.csv", area_km2)


def test_a_basin_of_format_version_1_opens():
    assert read_site(SAMPLE).bands == [ElevationBand(1900, 12.5), ElevationBand(2500, 18, 4.25)]


def test_an_area_alone_is_one_band_but_a_named_table_must_exist(tmp_path):
    folder = shutil.copytree(SAMPLE, tmp_path / "site")
    (folder / "bands.csv").unlink()
    with pytest.raises(InputError, match=r"bands\.csv"):
        read_site(folder)
    settings = folder / "site.toml"
    settings.write_text(settings.read_text().replace('bands = "bands.csv"', ""))
    assert read_site(folder).bands == [ElevationBand(2200, 30.5)]


@pytest.mark.parametrize("seed", range(5))
def test_bands_in_any_order_and_dialect_read_alike(tmp_path, seed):
    rows = np.random.default_rng(seed).uniform((0, 5, 0), (4000, 90, 5), (8, 3)).round(2).tolist()
    text = "\n".join(";".join(map(str, row)).replace(".", ",") for row in rows)
    found = read(tmp_path, "Elevation (m);Area (km2);Glacier km2\n" + text)
    assert found == [ElevationBand(*row) for row in sorted(rows)]


def test_a_slight_mismatch_is_scaled_away(tmp_path):
    with pytest.warns(InputWarning, match="add up to 99 km².*100"):
        bands = read(tmp_path, HEADER + "100,49.5,\n200,49.5,9.9\n300,0,0", 100)
    assert [(b.area_km2, b.glacier_km2) for b in bands] == [(50, 0), pytest.approx((50, 10))]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("100,40,0\n200,40,0", "add up to 80 km², but the basin's area_km2 is 100"),
        ("100,50,0\n200,50,60", "line 3: glacier_km2 60 is more than"),
        ("100,150,0\n200,-50,0", "line 3: area_km2 -50"),
        ("100,50,0\n,50,0", "line 3: elevation_m is empty"),
        ("9000,50,0\n11000,50,0", "looks like feet"),
        ("100,5e7,0\n200,5e7,0", "looks like m²"),
        ("100,0,0", "no band with an area"),
        ("100,1,0\n" * 201, "limit of 200 bands"),
    ],
)
def test_bad_bands_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, HEADER + rows, 100)
