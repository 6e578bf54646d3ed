import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from cryogauge.models.runoff.srm import (
    SrmCover,
    SrmDay,
    SrmZone,
    recession,
    routed_m3s,
    snow_cover_runoff,
)
from tests.support.commands import typed

__all__ = ["typed"]

DAY = date(1983, 5, 1)
LINE = (
    "calc snow-cover-runoff days.csv --zones zones.csv --cover cover.csv "
    "--station-elevation-m 2000 --start-m3s 10"
)
FILES = {
    "days": "date,air_temp_c,precip_mm\n1983-05-01,5,0\n1983-05-02,5,0\n",
    "zones": "elevation_m,area_km2\n2000,130\n",
    "cover": "date,elevation_m,cover_pct\n1983-05-01,2000,60\n1983-05-03,2000,0\n",
}


def write(**changed):
    for name, text in (FILES | changed).items():
        Path(f"{name}.csv").write_text(text)


pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def test_the_recession_of_american_fork():
    shares = [recession(flow_m3s, 0.916, -0.026) for flow_m3s in (1, 10, 20, 0.03, 0)]
    assert shares == pytest.approx([0.916, 0.863, 0.847, 0.99, 0.99], abs=5e-4)


def test_one_zone_by_hand(typed):
    write()
    first, second = csv.DictReader(typed(LINE).out.splitlines())
    assert first["date"] == "1983-05-02"
    assert float(first["melt_m3s"]) == pytest.approx(14.22, abs=0.005)
    assert float(first["discharge_m3s"]) == pytest.approx(10.58, abs=0.005)
    assert float(second["melt_m3s"]) == pytest.approx(14.22 / 2, abs=0.005)


@pytest.mark.parametrize(("density_kgm3", "melt_mm"), [(300, 3.3), (550, 6.05)])
def test_denser_snow_melts_faster(density_kgm3, melt_mm):
    days, cover = [SrmDay(DAY, 1, 0, density_kgm3, 1)], [SrmCover(DAY, 0, 100)]
    (found,) = snow_cover_runoff(days, [SrmZone(0, 86.4)], cover, 0, 1)
    assert found.melt_m3s == pytest.approx(melt_mm)


@pytest.mark.parametrize(("dry_snow", "rain_m3s"), [(False, 10), (True, 7.5)])
def test_rain_runs_off_only_the_zones_that_are_warm_enough(dry_snow, rain_m3s):
    zones, cover = [SrmZone(0, 86.4), SrmZone(500, 86.4)], [SrmCover(DAY, m, 25) for m in (0, 500)]
    days = [SrmDay(DAY, 5, 10, rain_runoff_share=1)]
    assert snow_cover_runoff(days, zones, cover, 0, 1, dry_snow=dry_snow)[0].rain_m3s == rain_m3s


def test_a_constant_recession_gives_back_all_the_water():
    random = np.random.default_rng(4)
    for kept in random.uniform(0, 0.9, 20):
        supply_m3s = np.r_[random.exponential(5, 50), np.zeros(300)]
        assert routed_m3s(supply_m3s, 0, kept, 0).sum() == pytest.approx(supply_m3s.sum())


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        (
            {"days": f"{FILES['days']}{DAY + timedelta(3)},5,0\n"},
            "days.csv, line 4: the day before",
        ),
        ({"zones": FILES["zones"] + "2500,9\n"}, "zones.csv, line 3: this zone's snow cover"),
        ({"cover": FILES["cover"] + "1983-05-04,2100,9\n"}, "cover.csv, line 4: no zone"),
        ({"cover": FILES["cover"] + "1983-05-03,2000,9\n"}, "same date"),
    ],
)
def test_tables_that_do_not_fit_together_name_their_line(typed, changed, message):
    write(**changed)
    assert message in typed(LINE, status=2).err
