"""What the host refuses before anything reaches a board."""

import re
import tomllib
from pathlib import Path

import pytest

from cryogauge.core.errors import InputError
from cryogauge.field.settings import LoggerSettings
from cryogauge.formats.toml import parse_toml
from tests.support.boards import BOARDS, logger_settings
from tests.support.instruments import CASES, ROMS, sensor

MODBUS = """
[[sensors]]
type = "modbus"
tx = 16
rx = 17
[[sensors.channels]]
name = "stage_m"
address = 0
decimals = 3
format = "float32"
"""


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize(
    ("sensors", "message"),
    [
        ([sensor("ds18b20"), sensor("anemometer")], r"sensor 2 .*pin 13 is taken by sensor 1"),
        ([sensor("rain_gauge", loop_pin=13)], "pin 13 is taken"),
        ([sensor("ds18b20", pin=40)], "has no free pin 40"),
        ([sensor("sht"), sensor("opt3001", address=0x44)], "0x44 is taken by the SHT4X"),
        ([sensor("ds3231"), sensor("ds3231", channel="b_c")], "0x68 is taken"),
        ([sensor("pyranometer"), sensor("net_radiometer")], "input A0 is taken by sensor 1"),
        ([sensor("current_loop", input=1), sensor("analog")], "input A1 is taken"),
        ([sensor("net_radiometer", addresses=[0x49, 0x49])], "two ADS1115s"),
        ([sensor("analog", inputs=[1, 2])], r"not \[1, 2\]"),
        ([sensor("cs451"), sensor("sr50a")], "address 0 is taken by sensor 1"),
        ([sensor("cs451"), sensor("sr50a", address="1", direction=15)], "the same tx, rx and"),
        ([sensor("cs451"), sensor("sr50a", address="1", rx=13)], "the same tx, rx and"),
        ([sensor("cs451"), sensor("modbus")], r"pin 16 is taken .*SDI-12 tx"),
        ([sensor("cs451"), sensor("maxbotix")], "pin 16 is taken"),
        ([sensor("cs451", address="10")], "one digit or letter"),
        ([sensor("cs451", address="é")], "one digit or letter"),
        ([sensor("modbus", address=0)], "address must be from 1 to 247"),
        ([sensor("modbus", channels=[])], "number of channels must be from 1"),
        ([sensor("ds18b20_chain"), sensor("ds18b20")], "Give each its rom"),
        ([sensor("ds18b20_chain"), sensor("ds18b20", rom=ROMS[0].upper())], "rom 28ff.* is taken"),
        ([sensor("ds18b20", rom=ROMS[0][:-1] + "0")], "not a DS18B20's rom"),
        (
            [
                sensor(
                    "ds18b20_chain", channels=[{"name": n, "rom": ROMS[0]} for n in ("a_c", "b_c")]
                )
            ],
            "given twice",
        ),
        ([sensor("sdi12", channels=[{"name": "a_m", "decimals": 0, "position": 10}])], "1 to 9"),
        ([sensor("sht"), sensor("ds18b20")], "two sensors record the channel air_temp_c"),
    ],
)
def test_a_clash_or_a_bad_setting_is_refused(sensors, message, board):
    with pytest.raises(ValueError, match=message):
        logger_settings(board, sensors)


@pytest.mark.parametrize(
    ("board", "sensors", "message"),
    [
        ("esp32", [sensor("rain_gauge", pin=18)], "pin 18 cannot wake the ESP32"),
        (
            "esp32",
            [sensor("rain_gauge"), {"type": "rain_gauge", "pin": 15, "channel": "b_tips"}],
            "only one pin can wake",
        ),
        ("esp32", [sensor("cs451", direction=34)], "can only read"),
        ("esp32", [sensor("ds3231"), sensor("ds18b20", pin=21)], "taken by the I2C bus"),
        ("rp2", [sensor("cs451", rx=5)], "cannot use pins 16 and 5"),
        ("rp2", [sensor("battery", pin=2)], "cannot read a voltage"),
    ],
)
def test_what_a_board_cannot_do_is_refused(board, sensors, message):
    with pytest.raises(ValueError, match=message):
        logger_settings(board, sensors)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MODBUS.replace("float32", "float"), "line 10: .*format cannot be .*mean 'float32'"),
        (MODBUS.replace("decimals", "decimal"), "line 9: .*Did you mean decimals"),
        (MODBUS.replace("address = 0\n", ""), r"channels\[1\].address is missing"),
        (
            MODBUS.replace("rx = 17", "rx = 17\nbaudrate = 9600"),
            "line 6: .*Those known here are: .* baud,",
        ),
    ],
)
def test_a_mistake_in_a_nested_setting_is_shown_by_its_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_toml(text, LoggerSettings, "station.toml")


def test_the_manuals_examples_are_valid_and_cover_every_type():
    manual = (Path(__file__).parents[3] / "docs/technician/sensors.md").read_text("utf-8")
    loggers = [
        LoggerSettings.model_validate(tomllib.loads(example)["logger"])
        for example in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    ]
    shown = {part.type for logger in loggers for part in logger.sensors}
    assert shown >= set(CASES)
