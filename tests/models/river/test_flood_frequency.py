import pytest
from scipy import stats

from cryogauge.core.errors import InputError
from cryogauge.models.river.flood_frequency import YearlyPeaks, flood_chance, flood_frequency

pytestmark = pytest.mark.filterwarnings("ignore:.* say little of return periods")


def peaks_of(winter, summer, years):
    shares = [(rank + 0.5) / years for rank in range(years)]
    return list(map(YearlyPeaks, winter.ppf(shares).tolist(), summer.ppf(shares).tolist()))


def test_two_per_cent_and_one_make_just_under_three():
    assert flood_chance(0.02, 0.01).annual_chance == pytest.approx(0.0298)
    assert flood_chance(0, 0).return_years is None


@pytest.mark.parametrize(("distribution", "shape"), [("gumbel", 0), ("gev", 0.2), ("gev", -0.1)])
def test_the_combined_stage_has_its_chance_under_the_true_distributions(distribution, shape):
    winter, summer = stats.genextreme(shape, 103, 1), stats.genextreme(shape, 104, 0.5)
    for flood in flood_frequency(peaks_of(winter, summer, 100), distribution=distribution):
        chance = 1 - winter.cdf(flood.stage_m) * summer.cdf(flood.stage_m)
        assert chance == pytest.approx(1 / flood.return_years, rel=0.12)
        assert flood.low_m < flood.stage_m < flood.high_m


def test_a_stage_gives_back_its_return_period_and_an_unknown_peak_is_left_out():
    peaks = peaks_of(stats.gumbel_r(3, 1), stats.gumbel_r(4, 0.5), 20)
    stage_m = flood_frequency(peaks)[5].stage_m
    (flood,) = flood_frequency([*peaks, YearlyPeaks()], stage_m)
    assert flood.return_years == pytest.approx(100, rel=1e-4)


def test_too_few_years_and_a_repeated_one_are_refused():
    with pytest.raises(InputError, match="winter_stage_m has 4 peaks"):
        flood_frequency([YearlyPeaks(n, n) for n in range(4)])
    with pytest.raises(InputError, match="same year"):
        flood_frequency([YearlyPeaks(n, n, 2000 + n % 6) for n in range(7)])
