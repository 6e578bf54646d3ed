"""The snow that wind carries past a precipitation gauge."""

import numpy as np

from cryogauge.core.site import Gauge
from cryogauge.models.tables import Array

STRONGEST_MS = {"unshielded": 6.5, "alter": 6.5, "wyoming": 10.0}
"""Each law holds up to this wind at the gauge, and is held there in a stronger one."""


def catch_share(gauge: Gauge, wind_ms: Array, air_c: Array) -> Array:
    """Of snowfall. Sturges (1986) for the Wyoming shield, and the WMO's laws for the others."""
    wind_ms = np.minimum(wind_ms, STRONGEST_MS[gauge])
    if gauge == "wyoming":
        # The colder line is rebuilt from the paper's words, and in calm air loses nothing.
        cold = np.minimum(0.15 + 0.07 * wind_ms, 0.145 * wind_ms)
        return 1 - np.where(air_c < -2, cold, 0.05 * wind_ms * (air_c <= 2))
    loss = 0.036 * wind_ms**1.75 if gauge == "alter" else 0.157 * wind_ms**1.28
    return np.minimum(np.exp(4.606 - loss) / 100, 1)
