"""Heat exchange with the air and the water, after Shen and Lal (1986), eqs. 4-9 and 21-24.

The surface loses `loss_wm2 + transfer_wm2_k * (surface - air)`, less the sunshine it absorbs.
The paper calls the two coefficients alpha and beta.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cryogauge.models.compiling import physics

Values = TypeVar("Values", float, NDArray[np.float64])

# For the St. Lawrence at Massena, with its sunshine folded in.
TEMPERATURE_ONLY_EXCHANGE = (14.92, 12.62)
# The regressions go negative in calm, cold air, where radiation alone still gives about this.
LEAST_TRANSFER_WM2_K = 3.0


def snow_exchange(
    air_c: Values, wind_ms: Values, rh_pct: Values, cloud_tenths: Values
) -> tuple[Values, Values]:
    loss_wm2 = 196.77 + 6.62 * wind_ms - 1.72 * rh_pct - 0.28 * cloud_tenths**2
    return loss_wm2, 0.185 * air_c + 4.61 * wind_ms + 0.11 * rh_pct


def ice_exchange(
    air_c: Values, wind_ms: Values, rh_pct: Values, cloud_tenths: Values
) -> tuple[Values, Values]:
    loss_wm2 = 154.90 + 2.88 * wind_ms - 1.11 * rh_pct - 0.32 * cloud_tenths**2
    return loss_wm2, 0.098 * air_c + 2.47 * wind_ms + 0.08 * rh_pct


@physics
def equilibrium_c(air_c: float, sun_wm2: float, loss_wm2: float, transfer_wm2_k: float) -> float:
    """The temperature at which a surface that absorbs `sun_wm2` neither gains nor loses heat."""
    return air_c + (sun_wm2 - loss_wm2) / transfer_wm2_k


def water_transfer_wm2_k(speed_ms: Values, depth_m: float) -> Values:
    """From flowing water to the underside. Ripples raise it by up to a half."""
    transfer_wm2_k: Values = 1662.0 * speed_ms**0.8 * depth_m**-0.2
    return transfer_wm2_k
