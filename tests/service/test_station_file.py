import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError
from cryogauge.service.station_file import parse_station_file, starter_file
from tests.support.host import LOOP, PROBE

ROOT = Path(__file__).parents[2]
LINEAR = '[[calibrations]]\nmethod = "linear"\ninput = "{}"\noutput = "{}"\n'
SONIC = '[[calibrations]]\nmethod = "sonic"\nheight_m = 2\nsensor_corrects_temperature = false\n'
MAXBOTIX = '[[logger.sensors]]\ntype = "maxbotix"\ntx = 17\nrx = 16\nrange_mm = 5000\n'
RULE = '[[alerts]]\nkind = "threshold"\nchannel = "ice_cm"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\nshiny = true", "format 2.*Upgrade"),
        ('timezone = "America/Ancorage"', "line 2.*America/Anchorage"),
        ('timezone = "../zone"', "not a known time zone"),
        ("latitude = 61", "both latitude and longitude"),
        ('[[calibrations]]\nmethod = "ice_probe"', "reference_length_cm is missing"),
        ('[[calibrations]]\nmethod = "ice-probe"', "line 3.*Did you mean 'ice_probe'"),
        (PROBE + "setling_days = 3", "line 5.*Did you mean settling_days"),
        (PROBE + "since = 2024", "since.*not a date"),
        (LOOP + LOOP, "stage_m from the same time"),
        (LOOP.replace("16", "0"), "two ends"),
        (PROBE + LINEAR.format("x_cm", "ice_base_cm"), "two different instruments"),
        (LINEAR.format("a_m", "b_m") + LINEAR.format("b_m", "a_m"), "derived from itself"),
        (LINEAR.format("a_m", "Stage (m)"), "line 5.*like stage_m"),
        (MAXBOTIX + SONIC, "already corrected snow_distance_m"),
        (LINEAR.format("range_at_0c_m", "stage_m"), "not yet corrected"),
        ('[[logger.alarms]]\nchannel = "range_at_0c_m"\nbelow = 1', "not yet corrected"),
        (RULE, "either `below` or `above`"),
        (RULE + "below = 30\n" + RULE + "below = 30.0", "rules 1 and 2 are the same"),
        ('[[alerts]]\nkind = "rate"\nrise = 0.2\nhysteresis = 0.3', "could never clear"),
        ("[logger]\nsample_every_s = 1", "line 3: logger.sample_every_s"),
    ],
)
def test_a_wrong_setting_gets_one_message_with_its_place_and_cure(text, message):
    with pytest.raises(InputError, match=f"^weir.toml.*{message}"):
        parse_station_file(f'name = "weir"\n{text}', "weir.toml")


@pytest.mark.parametrize(
    "name", ["", "a/b", "a+", "#", "@host", "..", "a b", "é", "a\\n", "x" * 49]
)
def test_a_name_must_be_fit_for_a_topic(name):
    with pytest.raises(InputError, match="cannot be a name"):
        parse_station_file(f'name = "{name}"', "weir.toml")


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.text(max_size=40))
def test_any_title_comes_back_from_a_starter_file_as_text(title):
    assert parse_station_file(starter_file("weir", title=title), "").title == title


def test_the_starter_files_examples_work_once_uncommented():
    text = re.sub(r"^# (?=\[|\w+ =)", "", starter_file("weir"), flags=re.MULTILINE)
    assert set(parse_station_file(text, "").chain.outputs) == {"ice_base_cm", "ice_cm", "stage_m"}


def test_a_logger_with_no_link_is_not_expected_to_report():
    sensor = '[[logger.sensors]]\ntype = "ds18b20"\npin = 4\n'
    assert parse_station_file('name = "weir"\n' + sensor, "").rules == []
    assert [rule.kind for rule in parse_station_file('name = "weir"', "").rules] == ["silence"]


def test_the_sample_of_format_1_still_reads():
    text = (ROOT / "tests/fixtures/formats/station_v1.toml").read_text()
    station = parse_station_file(text, "")
    assert len({one.method for one in station.calibrations}) == 9
    assert station.report_every_s == 7200
    # Open alerts find their rules by these.
    assert [rule.key for rule in station.rules] == [
        "threshold|warning|ice_cm|below|30.0",
        "rate|critical|stage_m|0.3|None|3600",
        "forecast|advisory|ice_cm|below|30.0|20.0|10",
        "sensor_fault|advisory|",
        "lost_records|advisory|",
        "silence|warning|12.0",
    ]


@pytest.mark.parametrize("page", ["hydrologist/stations.md", "operator/alerts.md"])
def test_the_manuals_examples_are_valid(page):
    examples = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert examples
    for text in examples:
        parse_station_file(text if text.startswith("format") else f'name = "weir"\n{text}', page)
