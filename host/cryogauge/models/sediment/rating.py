"""Concentration as a power of discharge, or of turbidity (Lawson, 1993).

The fit is on logarithms, so it gives a median and runs low. Lawson says so without a cure: the
correction is the mean of the residuals' exponentials.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.rating import Discharge
from cryogauge.models.sediment.load import load_of
from cryogauge.models.sediment.quantities import (
    MOST_MGL,
    MOST_TURBIDITY,
    Concentration,
)
from cryogauge.models.tables import Array, cells_of, column

FEWEST_SAMPLES = 4
EXPONENTS = (-5, 10)
# Ours: with fewer samples, or less of their variance explained, a curve is doubtful.
_ENOUGH_SAMPLES, _ENOUGH_R2 = 8, 0.5
_ONE_PERIOD = (
    "a curve holds only for the stream and the season of its samples. In one Swiss basin a "
    "year's curve missed other years by 35 to 81%."
)


@dataclass(frozen=True)
class PowerCurve:
    """mg/L = `coefficient` x ^ `exponent`, with the correction for logarithms included."""

    coefficient: float
    exponent: float
    correction: float
    scatter_log10: float
    r2: float
    lowest: float
    highest: float
    samples: int

    @property
    def is_poor(self) -> bool:
        return self.samples < _ENOUGH_SAMPLES or self.r2 < _ENOUGH_R2


def concentration_mgl(x: float, coefficient: float, exponent: float) -> float:
    """A wild input gives a wild number, for a flag to mark, and not an exception."""
    return coefficient * math.exp(min(exponent * math.log(x), 200)) if x > 0 else 0.0


def lognormal_correction(scatter_log10: float) -> float:
    """The mean over the median, where all that is known of the residuals is their spread."""
    return math.exp((scatter_log10 * math.log(10)) ** 2 / 2)


def fit_curve(xs: Array, sediment_mgl: Array) -> PowerCurve:
    """A sample with a zero has no logarithm, and is left out."""
    usable = (xs > 0) & (sediment_mgl > 0)
    xs = xs[usable]
    x, y = np.log(xs), np.log(sediment_mgl[usable])
    if len(x) < FEWEST_SAMPLES:
        raise InputError(
            f"A curve needs {FEWEST_SAMPLES} samples above zero, and has {len(x)}. Add more."
        )
    if np.ptp(x) < 0.1 or not np.ptp(y):
        raise InputError("The samples are all alike. Add some from higher and from lower water.")
    exponent = float(np.cov(x, y)[0, 1] / np.var(x, ddof=1))
    intercept = float(y.mean() - exponent * x.mean())
    residuals = y - intercept - exponent * x
    if not EXPONENTS[0] < exponent < EXPONENTS[1] or max(abs(intercept), residuals.max()) > 100:
        raise InputError("The samples follow no plausible curve. Check them and their units.")
    correction = float(np.exp(residuals).mean())
    return PowerCurve(
        coefficient=math.exp(intercept) * correction,
        exponent=exponent,
        correction=correction,
        scatter_log10=float(residuals.std(ddof=2)) / math.log(10),
        r2=1 - float(residuals.var() / y.var()),
        lowest=float(xs.min()),
        highest=float(xs.max()),
        samples=len(x),
    )


class FlowSample(NamedTuple):
    discharge_m3s: Discharge
    sediment_mgl: Concentration
    limb: Annotated[Literal["rising", "falling"] | None, Quantity("Of the hydrograph.")] = None


@dataclass(frozen=True, slots=True)
class LimbCurve:
    limb: str
    at_1_m3s_mgl: float
    exponent: float
    correction: float
    scatter_log10: float
    r2: float
    lowest_m3s: float
    highest_m3s: float
    samples: int


@checked
def sediment_rating(
    samples: Annotated[Sequence[FlowSample], Quantity("Samples of one season.")],
) -> list[LimbCurve]:
    """Fit suspended sediment to discharge: for all samples, and for each limb.

    C = a Q^b by least squares on the logarithms (Lawson, 1993). The a that is given includes the
    correction for their bias. Load is never fitted, since Q would be on both sides.

    Example: cryogauge calc sediment-rating sediment-samples.csv
    """
    flows_m3s, sediment_mgl = column(samples, "discharge_m3s"), column(samples, "sediment_mgl")
    curves = {"all": _cautious_fit(flows_m3s, sediment_mgl)}
    caution(_ONE_PERIOD)
    limbs = cells_of(samples, "limb")
    for limb in ("rising", "falling"):
        if (own := limbs == limb).any():
            try:
                curves[limb] = fit_curve(flows_m3s[own], sediment_mgl[own])
            except InputError as error:
                caution(f"the {limb} limb has no curve. {error}")
    return [LimbCurve(limb, *vars(curve).values()) for limb, curve in curves.items()]


class TurbiditySample(NamedTuple):
    turbidity_ntu: Annotated[
        float, Quantity("What the sensor read. FNU serves too.", 0, MOST_TURBIDITY)
    ]
    sediment_mgl: Concentration


@checked
def turbidity_rating(
    samples: Annotated[Sequence[TurbiditySample], Quantity("Samples taken beside the sensor.")],
) -> PowerCurve:
    """Fit suspended sediment to a sensor's turbidity.

    The curve of sediment-rating (Lawson, 1993), with turbidity in place of discharge.

    Example: cryogauge calc turbidity-rating turbidity-samples.csv
    """
    curve = _cautious_fit(column(samples, "turbidity_ntu"), column(samples, "sediment_mgl"))
    caution("the curve holds only for this sensor, and for grains of the size that was sampled.")
    return curve


def _cautious_fit(xs: Array, sediment_mgl: Array) -> PowerCurve:
    curve = fit_curve(xs, sediment_mgl)
    if curve.samples < len(xs):
        caution(f"left out {len(xs) - curve.samples} sample(s) with a zero.")
    if curve.is_poor:
        caution(f"the curve is doubtful: it has {curve.samples} samples and r² {curve.r2:.2f}.")
    return curve


@dataclass(frozen=True, slots=True)
class RatedSediment:
    sediment_mgl: float
    load_kgs: float
    load_tday: float
    note: str = _ONE_PERIOD


@checked
def sediment_from_flow(
    discharge_m3s: Discharge,
    at_1_m3s_mgl: Annotated[float, Quantity("The curve's a.", 1e-30, MOST_MGL)],
    exponent: Annotated[float, Quantity("The curve's b.", *EXPONENTS, (0, 3.5))],
    scatter_log10: Annotated[
        float, Quantity("Only for a curve not yet corrected: its residuals' deviation.", 0, 1)
    ] = 0,
    lowest_m3s: Annotated[float, Quantity("The lowest flow sampled.", 0, 500_000)] = 0,
    highest_m3s: Annotated[float, Quantity("The highest flow sampled.", 0, 500_000)] = 500_000,
) -> RatedSediment:
    """Suspended sediment and its load, from discharge and a rating curve.

    C = a Q^b (Lawson, 1993). Yields from such curves are good to about an order of magnitude.

    Example: cryogauge calc sediment-from-flow --discharge-m3s 40 --at-1-m3s-mgl 12 --exponent 1.3
    """
    coefficient = at_1_m3s_mgl * lognormal_correction(scatter_log10)
    sediment_mgl = concentration_mgl(discharge_m3s, coefficient, exponent)
    if sediment_mgl > MOST_MGL:
        raise InputError(
            f"The curve gives {sediment_mgl:.3g} mg/L, which is mud. Check its units and the flow."
        )
    if not lowest_m3s <= discharge_m3s <= highest_m3s:
        caution(f"{discharge_m3s:g} m³/s is beyond the flows that were sampled.")
    load = load_of(discharge_m3s, sediment_mgl)
    return RatedSediment(sediment_mgl, load.load_kgs, load.load_tday)
