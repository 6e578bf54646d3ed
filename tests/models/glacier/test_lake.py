import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from cryogauge.models.glacier.lake import Lake, Storage


@pytest.mark.parametrize("rows", [2, 3, 4, 12])
def test_the_curve_through_a_storage_table_is_scipys(rows):
    random = np.random.default_rng(rows)
    for _ in range(10):
        stages_m, volumes_m3 = random.lognormal([[0], [12]], 1.5, (2, rows)).cumsum(axis=1)
        volumes_m3 -= volumes_m3[0]
        at_m = np.linspace(stages_m[0], stages_m[-1], 101)
        found_m3 = Lake(list(map(Storage, stages_m, volumes_m3))).volume_m3(at_m)
        assert found_m3 == pytest.approx(PchipInterpolator(stages_m, volumes_m3)(at_m))
