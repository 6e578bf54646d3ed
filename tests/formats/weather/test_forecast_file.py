import copy
import json
import random
import warnings

import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.weather.forecast_file import read_forecast


def test_a_table_needs_only_dates_and_temperatures(saved):
    ahead = read_forecast(saved("[Outlook]\nDate;Air temp (°C)\n01.02.2024;-3,5\n02.02.2024;-4"))
    assert (str(ahead.weather.end), ahead.issued, ahead.source) == ("2024-02-02", None, "file.csv")
    assert ahead.weather.columns["air_temp_c"].tolist() == [-3.5, -4]


def test_a_tables_partial_day_is_left_out_and_reported(saved):
    text = "time,air_temp_c\n2024-02-01 00:00,-2\n2024-02-01 12:00,-4\n2024-02-02 00:00,-9"
    with pytest.warns(InputWarning, match="only 2024-02-01 to 2024-02-01"):
        assert read_forecast(saved(text)).weather.columns["air_temp_c"].tolist() == [-3]


def test_a_service_is_recognised_by_content_even_in_a_wrapper(
    saved, open_meteo_json, met_norway_json
):
    assert read_forecast(saved(json.dumps([open_meteo_json]))).source == "Open-Meteo"
    wrapped = json.dumps({"status_code": 200, "data": met_norway_json}).encode("utf-16")
    assert "MET Norway" in read_forecast(saved(wrapped)).credit


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"hourly": ', "line 2: is not valid JSON"),
        ('{"error": true, "reason": "Bad latitude"}', "Bad latitude"),
        ('{"a": 1}', "not a forecast from"),
        ("[{}, {}]", "one place"),
        pytest.param("[" * 100_000, "nested too deeply", id="nested"),
    ],
)
def test_other_json_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_forecast(saved(text))


def test_any_damage_to_a_response_gives_weather_or_a_message(
    saved, open_meteo_json, met_norway_json
):
    warnings.simplefilter("ignore", InputWarning)
    chance = random.Random(1)
    junk = [None, [], {}, "", "x", 1e308, -1, np.inf, np.nan, 10**400, "9999-12-31T23:59:59-12:00"]
    for _ in range(400):
        document = inner = copy.deepcopy(chance.choice([open_meteo_json, met_norway_json]))
        while isinstance(inner, dict | list) and (inner is document or chance.random() < 0.9):
            outer = inner
            key = chance.choice(list(outer) if isinstance(outer, dict) else range(len(outer)))
            inner = outer[key]
        outer[key] = chance.choice(junk)
        path = saved(json.dumps(document))
        try:
            assert np.isfinite(read_forecast(path).weather.columns["air_temp_c"]).all()
        except InputError as error:
            assert str(error).startswith(str(path))
