"""Design floods in Yukon, from a basin's area or from a gauge's record (Janowicz, 1986)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Annotated, Literal, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.flood_frequency import RETURN_YEARS
from cryogauge.models.tables import column, unpacked

_FEWEST_YEARS = 6
# By return period, where None is the mean annual flood. Table 1: Q = a area^b.
_BY_AREA = {
    "interior": {
        None: (0.226, 0.865),
        2: (0.188, 0.876),
        5: (0.301, 0.856),
        10: (0.385, 0.850),
        50: (0.629, 0.811),
    },
    "western-mountains": {
        None: (0.617, 0.707),
        2: (0.467, 0.736),
        5: (0.971, 0.676),
        10: (1.430, 0.640),
        50: (2.670, 0.594),
    },
    "lake-controlled": {
        None: (0.139, 0.817),
        2: (0.091, 0.862),
        5: (0.200, 0.798),
        10: (0.305, 0.760),
        50: (0.633, 0.704),
    },
}
# Table 2: ln Q = a + b ln area + c storage.
_WITH_STORAGE = {
    "interior": {
        None: (-2.013, 0.947, -0.0120),
        2: (-2.097, 0.954, -0.0124),
        5: (-1.757, 0.943, -0.0121),
        10: (-1.591, 0.939, -0.0120),
        20: (-1.442, 0.935, -0.0120),
        50: (-1.299, 0.933, -0.0118),
        100: (-1.190, 0.930, -0.0116),  # Printed without the first minus, which its column needs.
    },
    "western-mountains": {
        None: (-0.172, 0.574, 0.0082),
        2: (-0.364, 0.584, 0.0090),
        5: (0.193, 0.562, 0.0072),
        10: (0.486, 0.551, 0.0063),
        20: (0.796, 0.524, 0.0067),
        50: (0.938, 0.538, 0.0047),
        100: (1.179, 0.523, 0.0041),
    },
    "combined": {
        None: (-1.182, 0.831, -0.0050),
        2: (-1.356, 0.845, -0.0048),
        5: (-0.844, 0.819, -0.0056),
        10: (-0.583, 0.807, -0.0060),
        20: (-0.340, 0.792, -0.0061),
        50: (-0.163, 0.790, -0.0068),
        100: (0.047, 0.776, -0.0069),
    },
}


@dataclass(frozen=True)
class RegionalPeak:
    peak_m3s: float
    note: str = "Floods from ice jams and glacier outbursts were left out, and can be far larger."


@checked
def yukon_peak_flow(
    area_km2: Annotated[float, Quantity("Of the basin.", 0.01, 1e6, (10, 300_000))],
    region: Annotated[
        Literal["interior", "western-mountains", "combined", "lake-controlled"],
        Quantity("combined is for north of the Ogilvie Mountains, and needs the storage."),
    ],
    storage_pct: Annotated[
        float | None,
        Quantity("Of the basin, draining through lakes or swamps of 1% of their own.", 0, 100),
    ] = None,
    return_years: Annotated[
        float | None, Quantity("2, 5, 10, 20, 50 or 100. By default, the mean flood.", 2, 100)
    ] = None,
) -> RegionalPeak:
    """The peak flow of an ungauged basin in Yukon.

    The regressions of Janowicz (1986), on area and lake storage, or on area alone.

    Example: cryogauge calc yukon-peak-flow --area-km2 1000 --region interior
    --storage-pct 0 --return-years 100
    """
    laws = (_BY_AREA if storage_pct is None else _WITH_STORAGE).get(region)
    if laws is None:
        cure = "needs storage_pct. Give it" if storage_pct is None else "takes no storage_pct"
        raise InputError(f"The region {region} {cure}.")
    law = next((law for years, law in laws.items() if years == return_years), None)
    if law is None:
        periods = ", ".join(str(years) for years in laws if years)
        more = ", or give storage_pct for more" * (storage_pct is None and region in _WITH_STORAGE)
        raise InputError(f"No law is fitted for {return_years:g} years. Use {periods}{more}.")
    caution("the laws are Yukon's own, and do not hold where rivers run straight to the Arctic.")
    if storage_pct is None:
        return RegionalPeak(law[0] * math.pow(area_km2, law[1]))
    if region == "western-mountains":
        caution("here the fit has lakes raise the peak, and omits four St. Elias rivers' floods.")
    return RegionalPeak(math.exp(law[0] + law[1] * math.log(area_km2) + law[-1] * storage_pct))


class AnnualPeak(NamedTuple):
    peak_m3s: Annotated[float, Quantity("A year's highest flow.", 1e-4, 500_000)]
    year: Annotated[float | None, Quantity("Only as a label.", -1e7, 1e7)] = None


@dataclass(frozen=True, slots=True)
class GaugedPeak:
    return_years: float
    peak_m3s: float
    observed_m3s: float | None = None


@checked
def gauged_peak_flow(
    peaks: Annotated[Sequence[AnnualPeak], Quantity("A row a year, without jams or outbursts.")],
    ranked: Annotated[bool, Quantity("List the record's own peaks beside the fit.")] = False,
) -> list[GaugedPeak]:
    """Peak flows by return period, from six years or more at a gauge.

    The two-parameter lognormal and the plotting positions of Janowicz (1986). For stages, and for
    ice jams, see flood-frequency.

    Example: cryogauge calc gauged-peak-flow peak-flows.csv
    """
    flows_m3s, years = np.sort(column(peaks, "peak_m3s"))[::-1], len(peaks)
    if years < _FEWEST_YEARS:
        raise InputError(f"There are {years} peaks. Give those of {_FEWEST_YEARS} years or more.")
    caution(f"{years} years say little of return periods over {2 * years}.")
    log_flows = np.log(flows_m3s)
    logs = NormalDist(float(log_flows.mean()), max(float(log_flows.std(ddof=1)), 1e-12))

    def fitted(period: float, observed_m3s: float | None = None) -> GaugedPeak:
        return GaugedPeak(period, math.exp(logs.inv_cdf(1 - 1 / period)), observed_m3s)

    if not ranked:
        return [fitted(period) for period in RETURN_YEARS]
    periods = ((years + 0.5) / (rank - 0.24) for rank in range(1, years + 1))
    return list(map(fitted, periods, unpacked(flows_m3s)))
