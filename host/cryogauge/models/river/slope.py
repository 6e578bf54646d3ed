"""A stream's slope from a water level: a tube between two sticks (LaPerriere and Martin, 1986)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column

_READ_TO_M = 0.001
_TESTED_PCT = (2.4, 5.35)

_Downstream = Annotated[float, Quantity("The water's height on the downstream stick.", 0, 300)]
_Upstream = Annotated[float, Quantity("That on the upstream one.", 0, 300)]
_Cord = Annotated[float, Quantity("Of the cord between them.", 1, 200, (1, 10))]


class SlopeSetUp(NamedTuple):
    downstream_cm: _Downstream
    upstream_cm: _Upstream
    length_m: _Cord


@dataclass(frozen=True)
class StreamSlope:
    """`reading_error` is the slope that a millimetre in each set-up stands for."""

    slope: float
    slope_pct: float
    fall_m: float
    reading_error: float
    note: str = "Indoors it read up to 2% high. Bubbles spoil it, and plain water freezes."


@checked
def stream_slope(
    downstream_cm: _Downstream, upstream_cm: _Upstream, length_m: _Cord
) -> StreamSlope:
    """A stream's slope from one set-up of a water-filled tube between two metre sticks.

    LaPerriere and Martin (1986). See reach-slope for several set-ups in a row.

    Example: cryogauge calc stream-slope --downstream-cm 62 --upstream-cm 37.5 --length-m 10
    """
    return _slope((downstream_cm - upstream_cm) / 100, length_m, 1)


@checked
def reach_slope(
    set_ups: Annotated[Sequence[SlopeSetUp], Quantity("Each begins where the last one ended.")],
) -> StreamSlope:
    """A reach's slope from several set-ups of a water-filled tube: all falls over all lengths.

    LaPerriere and Martin (1986).

    Example: cryogauge calc reach-slope set-ups.csv
    """
    down_cm, up_cm, length_m = (float(column(set_ups, name).sum()) for name in SlopeSetUp._fields)
    return _slope((down_cm - up_cm) / 100, length_m, len(set_ups))


def _slope(fall_m: float, length_m: float, set_ups: int) -> StreamSlope:
    slope, error = fall_m / length_m, _READ_TO_M * math.sqrt(set_ups) / length_m
    if abs(slope) > 1:
        raise InputError("The fall is more than the cord is long. Check the units.")
    if abs(slope) < 10 * error:
        caution("the fall is too small for sticks read to a millimetre. Measure a longer reach.")
    elif slope < 0:
        caution("the water would run uphill. Check that the two readings are not swapped.")
    elif not _TESTED_PCT[0] <= 100 * slope <= _TESTED_PCT[1]:
        caution("the instrument was tested only on slopes of 2.4 to 5.3%.")
    return StreamSlope(slope, 100 * slope, fall_m, error)
