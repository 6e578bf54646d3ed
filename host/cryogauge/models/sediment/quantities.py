"""What the methods of sediment take."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.times import to_seconds
from cryogauge.models.method import Quantity
from cryogauge.models.river.discharge.rating import Discharge
from cryogauge.models.tables import cells_of

# The record, on the Isère, is 150 g/L. Glacial floods pass 20 g/L.
MOST_MGL, FLOOD_MGL = 500_000, 20_000
MOST_TURBIDITY = 100_000

_CONCENTRATION = Quantity("Suspended sediment, in mg/L.", 0, MOST_MGL, (0, FLOOD_MGL))
Concentration = Annotated[float, _CONCENTRATION]


class SedimentRecord(NamedTuple):
    time: Annotated[datetime, Quantity("Local time.")]
    discharge_m3s: Discharge
    sediment_mgl: Annotated[float | None, _CONCENTRATION] = None


def times_s(rows: Sequence[Any]) -> NDArray[np.int64]:
    return np.fromiter(map(to_seconds, cells_of(rows, "time")), np.int64, len(rows))
