"""The `[logger]` table of a station file, checked as the board would meet it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from cryogauge.core.settings import Channel, Settings
from cryogauge.core.times import DAY_S
from cryogauge.field import timing
from cryogauge.field.alarms import LocalAlarm
from cryogauge.field.battery import Battery
from cryogauge.field.boards import BOARDS, BoardFacts
from cryogauge.field.parts import AnyLink, AnySensor, SensorPart
from cryogauge.field.uplink import Broker, check_links
from cryogauge.field.wiring import Wiring
from cryowire.layout import MAX_CHANNELS, MAX_NAME_LENGTH, is_channel_name

_WAKE_OVERHEAD_MS = 3000
_LEAST_SEND_S = 20


class Card(Settings):
    """An SD card on four pins, powered with the sensors."""

    sck_pin: int
    mosi_pin: int
    miso_pin: int
    cs_pin: int


class LoggerSettings(Settings):
    board: Literal["esp32", "rp2"] = "esp32"
    filesystem_kb: int | None = Field(None, ge=512, le=16384)
    sample_every_s: int = Field(900, ge=10, le=DAY_S)
    send_every_s: int = Field(3600, ge=10, le=7 * DAY_S)
    alarm_sample_every_s: int | None = Field(None, ge=10, le=DAY_S)
    i2c_pins: tuple[int, int] | None = None
    sensor_power_pin: int | None = None
    service_pin: int | None = None
    relay_pins: tuple[int, int] | None = Field(None, description="Its set and reset coils.")
    card: Card | None = None
    daily_summary: tuple[Channel, ...] = Field((), max_length=16)
    alarms: tuple[LocalAlarm, ...] = Field((), max_length=6)
    battery: Battery = Battery()
    broker: Broker = Broker()
    sensors: tuple[AnySensor, ...] = ()
    links: tuple[AnyLink, ...] = ()

    @property
    def facts(self) -> BoardFacts:
        return BOARDS[self.board]

    @property
    def filesystem_bytes(self) -> int:
        return (self.filesystem_kb or self.facts.filesystem_kb) * 1024

    @property
    def layout(self) -> tuple[tuple[str, int], ...]:
        """Each channel's name and decimals."""
        return tuple(channel for entry in self.sensor_entries() for channel in entry["channels"])

    @property
    def sampling_ms(self) -> int:
        """The longest that reading all the sensors should take."""
        return timing.sampling_ms(self.sensors, self.facts)

    def sensor_entries(self) -> list[dict[str, Any]]:
        """The sensors as the firmware's settings list them."""
        return [_entry(part, part.build(self._unwired())) for part in self.sensors]

    def wiring(self) -> Wiring:
        wiring = self._unwired()
        if self.sensor_power_pin is not None:
            with _claiming(wiring, "sensor_power_pin"):
                wiring.pin(self.sensor_power_pin)
        if self.service_pin is not None:
            with _claiming(wiring, "service_pin"):
                wiring.pulled_up(self.service_pin)
        with _claiming(wiring, "relay_pins"):
            for pin in self.relay_pins or ():
                wiring.pin(pin)
        if card := self.card:
            with _claiming(wiring, "the card"):
                wiring.spi(card.sck_pin, card.mosi_pin, card.miso_pin)
                wiring.pin(card.cs_pin)
        for label, parts in (("sensor", self.sensors), ("link", self.links)):
            for number, part in enumerate(parts, 1):
                with _claiming(wiring, f"{label} {number} ({part.type})"):
                    part.build(wiring)
        return wiring

    def _unwired(self) -> Wiring:
        return Wiring(self.facts, self.i2c_pins or self.facts.i2c_pins)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        self.wiring()
        channels = [name for name, _ in self.layout]
        _check_channels(channels)
        if unknown := [name for name in self.daily_summary if name not in channels]:
            raise ValueError(
                f"daily_summary names {unknown[0]}, which no sensor records. "
                f"They record {', '.join(channels)}"
            )
        self._check_intervals()
        self._check_alarms()
        check_links(self.links, self.layout)
        return self

    def _check_alarms(self) -> None:
        for number, alarm in enumerate(self.alarms, 1):
            if alarm.relay and not self.relay_pins:
                raise ValueError(f"alarm {number} drives a relay. Give relay_pins too")
            if alarm.rise is not None and alarm.within_s < self.sample_every_s:
                raise ValueError(
                    f"alarm {number} looks for a rise within less time than lies between two "
                    "samples. Lengthen within_hours, or sample more often"
                )

    def _check_intervals(self) -> None:
        alarm_every_s = self.alarm_sample_every_s or self.sample_every_s
        if DAY_S % self.sample_every_s:
            raise ValueError("sample_every_s must divide a day evenly, as 600, 900 and 3600 do")
        if self.sample_every_s % alarm_every_s:
            raise ValueError("alarm_sample_every_s must divide sample_every_s evenly")
        if self.links and self.send_every_s % self.sample_every_s:
            raise ValueError(
                f"a logger sends only when it has sampled. Make send_every_s "
                f"({self.send_every_s}) a multiple of sample_every_s ({self.sample_every_s})"
            )
        needed_s = self._reading_s() + _LEAST_SEND_S * bool(self.links)
        if alarm_every_s < needed_s:
            raise ValueError(
                f"a sample every {alarm_every_s} s cannot be met: reading the sensors"
                f"{' and sending' * bool(self.links)} can take {needed_s} s. "
                "Sample less often, or shorten a burst or warm-up"
            )

    def _reading_s(self) -> int:
        return -(-(self.sampling_ms + _WAKE_OVERHEAD_MS) // 1000)


@contextmanager
def _claiming(wiring: Wiring, owner: str) -> Iterator[None]:
    wiring.owner = owner
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{owner}: {error}") from None


def _entry(part: SensorPart, driver: Any) -> dict[str, Any]:
    return {
        "type": part.type,
        "options": part.options,
        "channels": driver.channels,
        "warm_up_ms": part.warming_ms(driver),
        "longest_ms": part.longest_ms(driver),
        "burst": part.burst,
        "burst_gap_ms": part.burst_gap_ms,
        "statistic": part.statistic,
    }


def _check_channels(names: list[str]) -> None:
    if len(names) > MAX_CHANNELS:
        raise ValueError(f"the sensors have {len(names)} channels. A logger takes {MAX_CHANNELS}")
    for name, count in Counter(names).items():
        if not is_channel_name(name):
            raise ValueError(
                f"{name[:60]!r} cannot name a channel. Use up to {MAX_NAME_LENGTH} small letters, "
                "digits and underscores, ending in the unit, like air_temp_c"
            )
        if count > 1:
            raise ValueError(f"two sensors record the channel {name}. Give one another name")
