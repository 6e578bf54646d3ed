"""The `[logger.battery]` table, and how long a battery lasts at a given use."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from cryogauge.core.settings import Settings
from cryogauge.core.times import DAY_S, HOUR_S

_DAYS_A_MONTH = 365.25 / 12
_REGULATOR_EFFICIENCY = 0.8


@dataclass(frozen=True)
class _Chemistry:
    capacity_by_c: Mapping[float, float]
    usable: float
    self_discharge_a_month: float


# Round, cautious figures of our own. A lead-acid battery that is more than half empty can freeze.
_CHEMISTRIES = {
    "lead_acid": _Chemistry({-60: 0.1, -40: 0.4, -20: 0.65, 0: 0.85, 25: 1.0}, 0.5, 0.02),
    "lithium_primary": _Chemistry({-60: 0.2, -40: 0.5, -20: 0.75, 0: 0.9, 25: 1.0}, 0.9, 0.001),
}

# Assumed, at the regulator's output. A radio's draw comes on top of the board's.
_AWAKE_MW = {"esp32": 165.0, "rp2": 100.0}
_ASLEEP_MW = {"esp32": 0.05, "rp2": 5.0}
_ESP32_LIGHT_SLEEP_MW = 3.0
_RADIO_MW = {"wifi": 400.0, "cellular": 800.0, "iridium": 1000.0}
_WAKE_S = {"esp32": 1.0, "rp2": 0.1}  # booting and computing, which the rig does not time


class Battery(Settings):
    """The limits are on the channel `battery_v`, and suit 12 V lead-acid unless changed."""

    send_daily_below_v: float = Field(11.8, ge=0)
    stop_sending_below_v: float = Field(11.3, ge=0)
    sample_less_below_v: float = Field(11.0, ge=0)
    chemistry: Literal["lead_acid", "lithium_primary"] = "lead_acid"
    voltage_v: float = Field(12, ge=3, le=30)
    capacity_ah: float | None = Field(None, gt=0, le=10_000)
    coldest_c: float = Field(-30, ge=-60, le=25)
    standing_ua: float = Field(100, ge=0, description="Of the regulator, dividers and idle modem.")
    sensors_ma: float = Field(25, ge=0, description="Of all sensors while they are powered.")

    @property
    def limits_v(self) -> list[float]:
        return [self.send_daily_below_v, self.stop_sending_below_v, self.sample_less_below_v]

    @model_validator(mode="after")
    def _limits_make_sense(self) -> Self:
        if self.limits_v != sorted(self.limits_v, reverse=True):
            raise ValueError(
                "sending is cut back before sampling is. Make send_daily_below_v the highest of "
                "the three limits and sample_less_below_v the lowest"
            )
        if not self.stop_sending_below_v < self.voltage_v:
            raise ValueError(
                f"a battery of {self.voltage_v:g} V would never send. Lower send_daily_below_v, "
                "stop_sending_below_v and sample_less_below_v to suit it"
            )
        return self

    @property
    def cold_share(self) -> float:
        """Of the rated capacity, at the coldest."""
        points = _CHEMISTRIES[self.chemistry].capacity_by_c.items()
        (low_c, low), (high_c, high) = next(
            p for p in pairwise(points) if self.coldest_c <= p[1][0]
        )
        return low + (high - low) * (self.coldest_c - low_c) / (high_c - low_c)

    def months(self, capacity_ah: float, mah_a_day: float) -> float:
        chemistry = _CHEMISTRIES[self.chemistry]
        cold_ah = capacity_ah * self.cold_share
        ah_a_month = mah_a_day / 1000 * _DAYS_A_MONTH + cold_ah * chemistry.self_discharge_a_month
        return cold_ah * chemistry.usable / ah_a_month


@dataclass(frozen=True)
class Draw:
    what: str
    seconds_a_day: float
    battery_ma: float

    @property
    def mah_a_day(self) -> float:
        return self.battery_ma * self.seconds_a_day / HOUR_S


def draws(
    battery: Battery, board: str, a_day: Mapping[str, float], *, sensors_switched: bool
) -> list[Draw]:
    """`a_day` holds the rig's counts for one day."""

    def regulated_ma(mw: float) -> float:
        return mw / _REGULATOR_EFFICIENCY / battery.voltage_v

    awake_s = a_day["awake_us"] / 1e6 + a_day.get("sleeps", 0) * _WAKE_S[board]
    asleep_mw = _ESP32_LIGHT_SLEEP_MW if a_day.get("light_sleeps") else _ASLEEP_MW[board]
    sensors_s = a_day.get("sensors_us", 0) / 1e6 if sensors_switched else DAY_S
    return [
        Draw("awake", awake_s, regulated_ma(_AWAKE_MW[board])),
        *(
            Draw(radio, a_day[f"{radio}_us"] / 1e6, regulated_ma(mw))
            for radio, mw in _RADIO_MW.items()
            if a_day.get(f"{radio}_us")
        ),
        Draw("sensors", sensors_s, battery.sensors_ma),
        Draw("asleep", max(DAY_S - awake_s, 0), regulated_ma(asleep_mw)),
        Draw("standing", DAY_S, battery.standing_ua / 1000),
    ]
