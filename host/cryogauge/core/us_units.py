"""The US name of a metric quantity: `stage_ft` for `stage_m`."""

from typing import NamedTuple

FOOT_M = 0.3048
SHORT_TON_T = 0.90718474
# A metric suffix: the US one, its size in the metric unit, and what it reads at the metric zero.
_SUFFIXES = {
    "c": ("f", 5 / 9, 32.0),
    "cm": ("in", 2.54, 0.0),
    "kg": ("lb", 0.45359237, 0.0),
    "kgs": ("lbs", 0.45359237, 0.0),
    "km2": ("mi2", 1.609344**2, 0.0),
    "m": ("ft", FOOT_M, 0.0),
    "m2": ("ft2", FOOT_M**2, 0.0),
    "m3": ("ft3", FOOT_M**3, 0.0),
    "m3s": ("cfs", FOOT_M**3, 0.0),
    "mm": ("in", 25.4, 0.0),
    "ms": ("fps", FOOT_M, 0.0),
    "t": ("tons", SHORT_TON_T, 0.0),
    "tday": ("tonsday", SHORT_TON_T, 0.0),
}


class UsUnit(NamedTuple):
    name: str
    size: float
    zero: float

    def to_metric(self, value: float) -> float:
        return (value - self.zero) * self.size

    def from_metric(self, value: float) -> float:
        return value / self.size + self.zero


def us_unit(name: str) -> UsUnit | None:
    stem, _, suffix = name.rpartition("_")
    if not stem or suffix not in _SUFFIXES:
        return None
    us_suffix, size, zero = _SUFFIXES[suffix]
    if stem.rpartition("_")[2] in ("per", "kg"):  # A divisor: extinction_per_m, density_kg_m3.
        size, zero = 1 / size, 0.0
    return UsUnit(f"{stem}_{us_suffix}", size, zero)
