"""The pieces of a forecast's page of text: units, tables and wrapped lines."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cryogauge.core.forecast import Band, Event
from cryogauge.core.units import amount, label_of
from cryogauge.forecast.volume import three_figures

BAND_NOTE = "Each value is the median, with the 5-95% band in brackets."
_WIDTH = 100
_FOOT_M = 0.3048
# Suffix: the US suffix, and how many of that make one.
_US = {
    "mm": ("in", 1 / 25.4),
    "cm": ("in", 1 / 2.54),
    "m": ("ft", 1 / _FOOT_M),
    "m3s": ("cfs", _FOOT_M**-3),
    "m3": ("acre-ft", _FOOT_M**-3 / 43_560),
    "c": ("f", 1.8),
    "kg": ("lb", 1 / 0.45359237),
}


@dataclass(frozen=True)
class Shown:
    """A variable in the units that were asked for."""

    variable: str
    us: bool

    @property
    def name(self) -> str:
        stem, _, suffix = self.variable.rpartition("_")
        return f"{stem}_{_US[suffix][0]}" if self.us and suffix in _US else self.variable

    def value(self, metric: float) -> float:
        if not self._converted:
            return metric
        suffix = self.variable.rpartition("_")[2]
        return metric * _US[suffix][1] + 32 * (suffix == "c")

    def change(self, metric: float) -> float:
        return self.value(metric) - self.value(0)

    def amount(self, metric: float) -> str:
        if self._converted:
            return f"{round(self.value(metric), 2):g} {self.name.rpartition('_')[2]}"
        return amount(metric, self.variable)

    def cells(self, band: Band, places: int = 0, between: str = "-") -> list[str]:
        if self.variable.endswith("_m3s"):
            places = sum(self.value(max(band.q50)) < limit for limit in (100, 10, 1))
        places += self.name.endswith("_in")
        texts = ([f"{self.value(v):.{places}f}" for v in q] for q in (band.q50, band.q05, band.q95))
        return [f"{q50} ({q05}{between}{q95})" for q50, q05, q95 in zip(*texts, strict=True)]

    def chances(self, band: Band, limit: float, word: str = "over") -> dict[str, list[str]]:
        """A table's column, with each day's chance of more than a metric limit."""
        return {f"{word} {self.amount(limit)}": list(map(percent_text, band.chance_above(limit)))}

    @property
    def _converted(self) -> bool:
        return self.name != self.variable


def volume_text(volume_m3: float, us: bool) -> str:
    volume = three_figures(Shown("volume_m3", us).value(volume_m3))
    return f"{volume:,.0f} {'acre-ft' if us else 'm³'}"


def event_text(name: str, event: Event, never: str = "not this season") -> str:
    first, middle, last = (day or never for day in (event.q05, event.q50, event.q95))
    chance = percent_text(event.chance)
    return f"{label_of(name)}: {middle} (5-95%: {first} to {last}; chance {chance})"


def percent_text(chance: float) -> str:
    """An ensemble cannot tell rare from impossible."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"


def table(columns: Mapping[str, Sequence[str]]) -> str:
    cells = [[name, *values] for name, values in columns.items()]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in cells]
    return "\n".join("  ".join(row) for row in zip(*padded, strict=True))


def wrapped(lines: Sequence[str]) -> str:
    plain = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return "\n".join(
        textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        for line in plain
    )
