from cryogauge.core.forecast import Forecast
from tests.support.commands import typed
from tests.support.gauged import frozen_station
from tests.support.host import at

__all__ = ["typed"]


def test_the_operator_gets_bands_chances_dates_and_the_load(typed, make_gauge):
    frozen_station(
        make_gauge, "limit_cm = 45\nload_a_kg_cm2 = 3.5", clock_s=at(240), simulated=True
    )
    printed = typed("forecast weir").out
    forecast = Forecast.from_json(typed("forecast weir --json").out)
    first = next(line for line in printed.splitlines() if line.startswith("2024-01-11")).split()
    assert first[1] == f"{forecast.variables['ice_cm'].q50[0]:.0f}"
    assert first[-1] == f"{forecast.guidance['load_kg'].values[0]:.0f}"
    for words in (
        "(simulated)",
        "Weather: a guess",
        "over 45 cm",
        "Opening:",
        "Ice off:",
        "Outlook",
    ):
        assert words in printed
    assert "safe" not in printed.lower()
    assert ">99%" in typed("forecast weir --above 10").out


def test_an_unknown_station_or_a_wrong_limit_gets_a_message(typed, make_gauge):
    frozen_station(make_gauge, clock_s=at(240))
    assert "Did you mean weir" in typed("forecast wier", status=2).err
    assert "--above" in typed("forecast weir --above nan", status=2).err
