"""Fits the constants of light in snow to a site's own experiments, as Marano (1979) did."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.snow.methods.light import Density, Thickness
from cryogauge.models.snow.methods.pattern_search import pattern_search
from cryogauge.models.snow.optics import DENSEST_KG_M3, LIGHTEST_KG_M3, THESIS
from cryogauge.models.tables import Array, column, picked, refuse_rows

_LOW, _HIGH = np.array([0.5, 0.01, 0, 0]), np.array([2, 2, 5, 200])
_FEWEST_EXPERIMENTS = 5
# More experiments than this fix four constants no better, and each is tried thousands of times.
_MOST_FITTED = 1000
_AGREEMENT = 0.01


class LightSample(NamedTuple):
    experiment: Annotated[
        float, Quantity("Its number. Its layers go from the top down.", -1e15, 1e15)
    ]
    thickness_cm: Thickness
    density_kg_m3: Density
    albedo: Annotated[float | None, Quantity("Measured; in the top layer's row.", 0, 1)] = None
    light_pct: Annotated[
        float | None, Quantity("Of the sunshine, at the snow's base; likewise.", 0, 100)
    ] = None


@dataclass(frozen=True)
class LightFit:
    """Errors are in percentage points."""

    absorption: float
    grain_mm: float
    grain_square_mm: float
    grain_fourth_mm: float
    misfit: float
    thesis_misfit: float
    albedo_r: float
    albedo_error_pct: float
    light_r: float
    light_error_pct: float


@checked
def snow_light_fit(
    samples: Annotated[Sequence[LightSample], Quantity("A row for each layer of each experiment.")],
    thesis: Annotated[bool, Quantity("Score the thesis's constants, and fit none.")] = False,
) -> LightFit:
    """Fit the four constants of snow-light to measured albedo and light.

    By the pattern search and the first criterion of Marano (1979), with its adjusted correlations.

    Example: cryogauge calc snow-light-fit light-experiments.csv
    """
    experiments = _Experiments(samples)
    values = published = np.array(THESIS, float)
    if not thesis:
        some = experiments.thinned(_MOST_FITTED)
        found = [pattern_search(some.misfit, _LOW, _HIGH, start) for start in (0.5, 0, 1)]
        values = min(found, key=lambda one: one.misfit).values
        if (np.ptp([one.values for one in found], axis=0) > _AGREEMENT * (_HIGH - _LOW)).any():
            caution("searches from the ends of the ranges disagree, so the constants are loose.")
    albedo, light = map(_agreement, experiments.measured, experiments.modelled(values))
    misfits = map(experiments.misfit, (values, published))
    results = (*values, *misfits, *albedo, *light)
    return LightFit(*(float(f"{result:.5g}") for result in results))


class _Experiments:
    """The laws of `optics`, on arrays. Each one's albedo and light are in percent."""

    def __init__(self, samples: Sequence[LightSample]) -> None:
        numbers, self._samples = column(samples, "experiment"), samples
        _, self._tops, self._owners = np.unique(numbers, return_index=True, return_inverse=True)
        tops = picked(samples, self._tops)
        self.measured = np.array([100 * column(tops, "albedo"), column(tops, "light_pct")])
        is_unmeasured = np.isnan(self.measured).any(axis=0)
        refuse_rows(tops, is_unmeasured, "an experiment's first row needs albedo and light_pct.")
        if len(tops) < _FEWEST_EXPERIMENTS:
            raise InputError(
                f"There are {len(tops)} experiment(s). Give at least {_FEWEST_EXPERIMENTS}."
            )
        g_cm3 = column(samples, "density_kg_m3").clip(LIGHTEST_KG_M3, DENSEST_KG_M3) / 1000
        self._powers = np.array([g_cm3**power for power in (0, 2, 4)])
        self._g_cm2 = g_cm3 * column(samples, "thickness_cm")

    def thinned(self, most: int) -> "_Experiments":
        if (step := math.ceil(len(self._tops) / most)) > 1:
            caution(f"the constants are fitted to one experiment in {step}, and scored on all.")
        return _Experiments(picked(self._samples, np.flatnonzero(self._owners % step == 0)))

    def modelled(self, values: Array) -> Array:
        roots = np.sqrt(values[1:] @ self._powers)
        absorbed = 0.206 * values[0] * roots[self._tops]
        depths = values[0] * np.bincount(self._owners, self._g_cm2 / roots)
        return np.array([100 * (1 - absorbed), 100 * absorbed * np.exp(-depths)], float)

    def misfit(self, values: Array) -> float:
        return float(np.sum(np.sum((self.modelled(values) - self.measured) ** 2, axis=1) ** 2))


def _agreement(measured: Array, modelled: Array) -> tuple[float, float]:
    """Of `modelled` regressed on `measured`: the adjusted correlation and the standard error."""
    count = len(measured)
    (xx, xy), (_, yy) = np.cov(measured, modelled)
    unexplained = max(1 - xy * xy / (xx * yy), 0) if xx * yy > 1e-18 else 1
    adjusted = unexplained * (count - 1) / (count - 2)
    return math.copysign(max(1 - adjusted, 0) ** 0.5, xy), math.sqrt(adjusted * yy)
