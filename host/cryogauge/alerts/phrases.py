"""The bits of wording that rules share."""

from collections.abc import Iterable
from datetime import date, tzinfo

from cryogauge.core.flags import Sample
from cryogauge.core.times import to_datetime
from cryogauge.core.units import amount


def doubt(sample: Sample) -> str:
    return "" if sample.trusted else " (suspect)"


def caveat(sample: Sample) -> str:
    return "" if sample.trusted else f" (suspect: {(sample.reason or '').replace('_', ' ')})"


def celsius(value_c: float) -> str:
    return amount(round(value_c, 1), "air_temp_c")


def metres(length_m: float) -> str:
    return amount(round(length_m, 2), "stage_m")


def day_name(day: date) -> str:
    return f"{day.day} {day:%b}"


def day_of(time_s: int, zone: tzinfo) -> str:
    return day_name(to_datetime(time_s, zone))


def sentence(reasons: Iterable[str]) -> str:
    text = "; ".join(reasons)
    return text[0].upper() + text[1:]
