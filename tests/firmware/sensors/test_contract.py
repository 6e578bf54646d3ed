"""What every type of sensor must do. A new one inherits this once it has a twin."""

from pathlib import Path

import pytest

import cryogauge.rig.board
from cryogauge.core.firmware import firmware_folder, firmware_module
from cryogauge.field.timing import sampling_ms
from cryogauge.rig.runtime import CPYTHON
from cryowire import faults
from tests.support.boards import BOARDS, deployed, logger_settings, next_reading
from tests.support.instruments import CASES, POWER_PIN, sensor, station

DRIVERS = firmware_module("sensors").TYPES
TWINS = Path(cryogauge.rig.board.__file__).parent / "instruments"
MANUAL = Path(__file__).parents[3] / "docs/technician/sensors.md"
TYPES = [kind for kind in DRIVERS if kind in CASES or (TWINS / f"{kind}.py").exists()]
BYSTANDER = {"type": "ds18b20", "pin": 2, "channel": "bystander_c"}
TEMPERATURES = [
    (kind, channel) for kind in CASES for channel in CASES[kind].truth if channel.endswith("_c")
]


def true_levels(kind):
    return {channel: value for channel, (value, _) in CASES[kind].truth.items()}


def expected(kind):
    return {
        channel: pytest.approx(value, abs=tolerance + 1e-9)
        for channel, (value, tolerance) in CASES[kind].truth.items()
    }


def test_every_driver_is_registered():
    files = {path.stem for path in (firmware_folder() / "logger/sensors").glob("*.py")}
    assert files - {"__init__", "sensor"} == set(DRIVERS)


@pytest.mark.parametrize("kind", TYPES)
def test_a_type_has_a_twin_a_case_and_a_place_in_the_manual(kind):
    assert (TWINS / f"{kind}.py").exists()
    layout = logger_settings(sensors=[sensor(kind)]).layout
    assert [name for name, _ in layout] == list(CASES[kind].truth)
    assert f"`{kind}`" in MANUAL.read_text("utf-8")


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("kind", TYPES)
def test_it_reads_the_truth_or_a_fault_and_harms_no_other(kind, board):
    bystander = {"bystander_c": -5.0}
    with station(sensor(kind, board), BYSTANDER, board=board) as site:
        site.read(**true_levels(kind), **bystander)
        assert site.read() == expected(kind) | bystander
        assert site.powered_s() * 1000 <= sampling_ms(site.logger.sensors, site.logger.facts)
        assert site.board.execute(f"result = bench.driven[{POWER_PIN}]") == 0

        site.board.set_faults(**dict.fromkeys(CASES[kind].truth, "unplugged"))
        reading = site.read()
        assert reading.pop("bystander_c") == -5.0
        assert set(reading.values()) <= set(faults.CODES) - {faults.DRIVER_ERROR, faults.UNKNOWN}

        site.board.set_faults()
        site.read()
        assert site.read() == expected(kind) | bystander


@pytest.mark.parametrize("kind", TYPES)
def test_it_also_works_unswitched_and_on_cpython(kind):
    logger = logger_settings(sensors=[sensor(kind)])
    with deployed(logger, runtime=CPYTHON) as board:
        board.set_levels(**true_levels(kind))
        board.run_for(450)
        assert next_reading(board, logger) == expected(kind)


@pytest.mark.parametrize(("kind", "channel"), TEMPERATURES)
def test_a_temperature_keeps_its_sign(kind, channel):
    with station(sensor(kind)) as site:
        for temp_c in (-40, -0.25, 0):
            assert site.read(**{channel: temp_c})[channel] == pytest.approx(temp_c, abs=0.1)
