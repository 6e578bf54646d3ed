"""What can be known of a logger from its station file, before there is a board."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, interval, wall_clock_s
from cryogauge.field.battery import Battery, Draw, draws
from cryogauge.field.image import journal_days
from cryogauge.field.settings import LoggerSettings
from cryogauge.formats.text import quoted
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.service.loggers.provision import logger_of
from cryogauge.service.loggers.rehearsal import rehearsal
from cryogauge.service.station_file import parse_station_file

_EXAMPLES = Path(__file__).parents[2] / "examples"


def example_file(name: str) -> str:
    examples = {path.stem: path for path in sorted(_EXAMPLES.glob("*.toml"))}
    if name not in examples:
        raise InputError(f"There is no example {quoted(name)}. Choose {', '.join(examples)}.")
    return examples[name].read_text("utf-8")


def describe_logger(text: str, source: str) -> Iterator[str]:
    """The lines of a report on a file that passes every check."""
    settings = parse_station_file(text, source)
    logger = logger_of(settings)
    days, wiring = journal_days(logger), logger.wiring()
    yield f"{settings.name}: the file is valid for the {logger.facts.title}."
    yield f"It samples every {interval(logger.sample_every_s)}, and {_sending(logger)}."
    yield f"The board holds about {days:.0f} days of records."
    yield f"Channels: {', '.join(name for name, _ in logger.layout)}"
    for pin, claim in sorted(wiring.pins.items()):
        yield f"  pin {pin:<5} {claim.use}, for {claim.owner}"
    for address, claim in sorted(wiring.chips.items()):
        yield f"  I2C {address:<#5x} {claim.use}"


def _sending(logger: LoggerSettings) -> str:
    if not logger.links:
        return "has no link"
    kinds = ", else ".join(link.type for link in logger.links)
    return f"sends every {interval(logger.send_every_s)} by {kinds}"


@dataclass(frozen=True)
class BatteryLife:
    battery: Battery
    draws: list[Draw]
    months: float
    months_without_link: float

    def lines(self) -> Iterator[str]:
        battery = self.battery
        yield f"{'':10}{'s a day':>10}{'mA':>10}{'mAh a day':>12}"
        for draw in self.draws:
            figures = f"{draw.seconds_a_day:10.0f}{draw.battery_ma:10.3f}{draw.mah_a_day:12.2f}"
            yield f"{draw.what:10}{figures}"
        yield (
            f"{battery.capacity_ah:g} Ah at {battery.voltage_v:g} V keeps "
            f"{battery.cold_share:.0%} of its capacity at {battery.coldest_c:g} °C."
        )
        yield (
            f"Battery life: about {self.months:.1f} months, or {self.months_without_link:.1f} if "
            "no link ever answers."
        )
        yield "Times are counted on a simulated board with no alarm; currents are assumed."


def battery_life(text: str, source: str) -> BatteryLife:
    logger = logger_of(parse_station_file(text, source))
    battery = logger.battery
    if battery.capacity_ah is None:
        raise InputError(
            f"{source}: does not say how large the battery is. Add capacity_ah to [logger.battery]."
        )
    period_s = max(DAY_S, logger.send_every_s)
    start_s = (wall_clock_s() // period_s + 1) * period_s
    with rehearsal(text, source, start_s, alarms=()) as trial:
        board = trial.board
        board.skip_boots()
        board.set_levels(battery_v=1.05 * max(battery.limits_v))
        board.run_until(start_s + logger.sample_every_s - 1)
        usual = _draws_over(period_s, board, logger)
        board.set_link(False)
        board.run_for(period_s)  # by then it has slowed its retries as far as it will
        unheard = _draws_over(period_s, board, logger)
    months = [
        battery.months(battery.capacity_ah, sum(draw.mah_a_day for draw in case))
        for case in (usual, unheard)
    ]
    return BatteryLife(battery, usual, *months)


def _draws_over(period_s: int, board: VirtualBoard, logger: LoggerSettings) -> list[Draw]:
    before = board.counts
    board.run_for(period_s)
    a_day = {
        name: (count - before[name]) * DAY_S / period_s for name, count in board.counts.items()
    }
    switched = logger.sensor_power_pin is not None
    return draws(logger.battery, logger.board, a_day, sensors_switched=switched)
