import json

import pytest

from cryogauge.models.glacier.peak import outburst_peak, outburst_tunnel
from tests.support.commands import typed

__all__ = ["typed"]


@pytest.mark.parametrize(
    ("volume_m3", "peak_m3s"), [(1e6, 75), (6.2e6, 254.7), (19.62e6, 551), (20e6, 558), (0, 0)]
)
def test_clague_and_mathews(volume_m3, peak_m3s):
    assert outburst_peak(volume_m3).peak_m3s == pytest.approx(peak_m3s, rel=5e-4)


def test_the_command_takes_a_sites_own_coefficient(typed):
    assert json.loads(typed("calc outburst-peak --volume-m3 1e6 --json").out)["peak_m3s"] == 75
    own = typed("calc outburst-peak --volume-m3 159.24e6 --coefficient 14.7 --json")
    assert json.loads(own.out)["peak_m3s"] == pytest.approx(439, abs=0.5)
    assert "volume_m3 is -1" in typed("calc outburst-peak --volume-m3 -1", status=2).err


def test_clarkes_tunnel_with_each_source_of_heat_and_with_both():
    found = outburst_tunnel(20e6, 400, 10_000, 4)
    assert found.friction_only_m3s == pytest.approx(63.5, abs=0.05)
    # The closed form gives 387.9 with its coefficient rounded to 0.424.
    assert found.lake_heat_only_m3s == pytest.approx(387.4, abs=0.1)
    assert found.peak_m3s == pytest.approx(483.4, abs=0.1)


def test_a_lake_at_freezing_has_only_friction():
    found = outburst_tunnel(20e6, 400, 10_000, 0)
    assert (found.peak_m3s, found.lake_heat_only_m3s) == (pytest.approx(63.5, abs=0.05), 0)
