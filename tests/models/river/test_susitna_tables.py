"""The tables on which the river's skill is measured."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import cryogauge
from cryogauge.formats.tables.table import read_table
from tests.support.tables import TABLES, table

FORCING = Path(cryogauge.__file__).parent / "rig/winters/susitna_1982_83.csv"
SECTIONS = TABLES.parent / "susitna/susitna_effective_sections.csv"
FOOT_M = 0.3048


def test_the_winter_of_1982_has_the_reports_sums():
    days = read_table(FORCING, ["date"])
    flows_cfs = days.numbers("discharge_m3s") / FOOT_M**3
    assert (flows_cfs.sum(), np.abs(np.diff(flows_cfs)).max()) == approx((228_700, 200), abs=5)
    assert -days.numbers("air_temp_c").clip(max=0).sum() == approx(673.95)


@pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")
def test_the_rectangles_carry_both_flows_at_the_levels_that_were_seen():
    miles = read_table(SECTIONS, ["river_mile"]).numbers("river_mile").tolist()
    misses_ft = {}
    for cfs, start_ft in ((3000, 340.2), (9700, 344.0)):
        profile = cryogauge.river_profile(SECTIONS, cfs * FOOT_M**3, start_ft * FOOT_M)
        stages_m = dict(zip(miles, (one.stage_m for one in profile), strict=True))
        for row in table("susitna_openwater_levels"):
            if row["discharge_cfs"] == cfs and row["observed_ft"] and row["river_mile"] in stages_m:
                found_ft = stages_m[row["river_mile"]] / FOOT_M
                misses_ft[row["section"], cfs] = found_ft - row["observed_ft"]
    # That level took no part in the fit.
    assert misses_ft.pop(("LRX-4", 9700)) == approx(2.65, abs=0.1)
    assert len(misses_ft) == 10 and max(map(abs, misses_ft.values())) < 0.15
