import csv
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.lake.evaporation import lake_evaporation
from cryogauge.models.lake.perched import LakeStep, lake_balance, lake_level

BALANCE = Path(__file__).parents[2] / "fixtures/lakes/deltalake_nrc_balance_1985.csv"
NRC = {"area_km2": 0.069, "bed_m": 2.9, "sill_m": 3.813, "control_m": 4.25, "outlet_m3s": 0.2}


def steps(rows, hours=24):
    start = datetime(1985, 5, 20, tzinfo=UTC)
    return [LakeStep(start + timedelta(hours=hours * n), *row) for n, row in enumerate(rows)]


def levels_m(rows, start_m, hours=24, **more):
    return [one.level_m for one in lake_level(steps(rows, hours), start_m, **NRC, **more)]


def test_the_balance_of_1985_closes_as_in_the_paper():
    errors_mm = []
    for _, *cells in list(csv.reader(BALANCE.read_text().splitlines()))[1:]:
        rain, ground, rills, river, _, out, lost, change, _ = map(float, cells)
        errors_mm.append(lake_balance(rain, -lost, river, rills, ground, -out, change).error_mm)
    assert errors_mm == [-5, 57, -6, 46]
    unflooded = lake_balance(31, 245, 2578, 239, 9, 2692, depth_m=0.88)
    assert (unflooded.without_river_mm, round(unflooded.periods_to_dry, 1)) == (-214, 4.1)


def test_ten_degrees_and_100_watts_evaporate_2_43_mm_a_day():
    assert lake_evaporation(10, 100).evaporation_mm == pytest.approx(2.43, abs=0.005)
    assert lake_evaporation(10, 130, 30, hours=12).evaporation_mm == pytest.approx(1.215, abs=0.005)
    with pytest.warns(InputWarning, match="made for 0 to 35"):
        lake_evaporation(-20, 10)


def test_the_lake_waits_follows_the_flood_and_drains_to_its_sill():
    river_m = [3.0, 3.6, 6.236, 4.123, *[3.0] * 400]
    found = levels_m([(m, 0, 0) for m in river_m], 3.785, slope=2e-5, upstream_m=6340)
    assert found[:4] == pytest.approx([3.785, 3.785, 6.363, 4.25], abs=5e-4)
    assert found[3] - found[0] == pytest.approx(0.465, abs=5e-4)
    assert found[-1] - found[3] == pytest.approx(-0.437, abs=5e-4) and found[-1] > 3.813


def test_the_outlet_starts_at_250_mm_a_day_whatever_the_step():
    first_minute = levels_m([(3, 0, 0)] * 2, 4.25, hours=1 / 60)
    assert (4.25 - first_minute[1]) * 1440 == pytest.approx(0.250, abs=0.001)
    by_hour, by_day = levels_m([(3, 0, 0)] * 49, 4.25, 1), levels_m([(3, 0, 0)] * 3, 4.25)
    assert by_hour[-1] == pytest.approx(by_day[-1])


def test_nothing_evaporates_under_ice_or_from_a_dry_bed():
    assert levels_m([(3, 10, 100, 0, 0, 0, True)] * 2, 3.5) == [3.5, 3.5]
    with pytest.warns(InputWarning, match="runs dry"):
        assert levels_m([(3, 10, 100)] * 3, 2.903) == pytest.approx([2.903, 2.90057, 2.9], abs=1e-5)


def test_a_gap_and_levels_out_of_order_are_refused():
    with pytest.raises(InputError, match="gap"):
        levels_m([(3, 0, 0)] * 2, 3.5, hours=72)
    with pytest.raises(InputError, match="out of order"):
        levels_m([(3, 0, 0)], 0.9)


ROW = st.tuples(*(st.floats(*ends) for ends in ((2, 7), (-9, 30), (-90, 900), (0, 40), (0, 9))))


@pytest.mark.filterwarnings("ignore:The lake runs dry")
@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(ROW, st.floats(0, 0.1)), min_size=2, max_size=20), st.floats(2.9, 5))
def test_water_is_conserved(rows, start_m):
    table = steps([(*row, inflow_m3s) for row, inflow_m3s in rows])
    found = lake_level(table, start_m, **NRC)
    given_mm = sum(one.precip_mm + one.inflow_m3s * 86_400 / 69 for one in table[1:])
    moved_mm = sum(one.river_in_mm - one.outflow_mm - one.evaporation_mm for one in found)
    assert 1000 * (found[-1].level_m - start_m) == pytest.approx(given_mm + moved_mm, abs=1e-6)
    assert min(one.level_m for one in found) >= 2.9
