"""Forcing a runoff model to agree with a snow pillow, which Cooley (1986) found to do harm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column, groups_of, refuse_rows

NEGATIVE_RESULT = (
    "This made forecasts worse where it was tried: over four years of one basin in Montana, the "
    "error of the season's volume grew from 32 to 109 mm. A pillow is not its zone's mean. "
    "Do not use it unless snow-update-check shows a gain in your basin."
)
_NOT_UPDATED = "none"


@dataclass(frozen=True)
class PillowUpdate:
    snow_factor: float


@checked
def snow_pillow_update(
    pillow_mm: Annotated[float, Quantity("The pillow's water equivalent.", 0, 20_000)],
    modelled_mm: Annotated[float, Quantity("The model's on that day, before melt.", 1, 20_000)],
    snow_factor: Annotated[float, Quantity("The model's factor on snowfall.", 0.01, 10)] = 1,
) -> PillowUpdate:
    """Rescale a model's snowfall to match a snow pillow. Where tried, it made forecasts worse.

    Cooley (1986). The error of the April to July volume grew from 32 mm to 109 mm.

    Example: cryogauge calc snow-pillow-update --pillow-mm 300 --modelled-mm 240
    """
    caution(NEGATIVE_RESULT)
    return PillowUpdate(snow_factor * pillow_mm / modelled_mm)


class UpdatedSeason(NamedTuple):
    year: Annotated[float, Quantity("Of the season.", -1e7, 1e7)]
    update: Annotated[str, Quantity("A name for the way of updating, or none.")]
    observed_mm: Annotated[float, Quantity("The season's runoff.", 0, 20_000)]
    simulated_mm: Annotated[float, Quantity("The model's.", 0, 20_000)]


@dataclass(frozen=True, slots=True)
class UpdateScore:
    """Mean absolute errors, over the years that were run both ways."""

    update: str
    years: int
    error_mm: float
    not_updated_error_mm: float
    is_better: bool


@checked
def snow_update_check(
    seasons: Annotated[
        Sequence[UpdatedSeason],
        Quantity("A row for each year and way of updating. The plain run's update is none."),
    ],
) -> list[UpdateScore]:
    """Whether updating a model from measured snow improves its seasonal volumes. It mostly did not.

    Cooley's (1986) test. His error was 32 mm with no update; 30, 41 and 49 mm with a restart from
    the pillow in January, February and March; and 109 mm with snowfall rescaled.

    Example: cryogauge calc snow-update-check updates.csv
    """
    names, (ways,) = groups_of("update", seasons)
    all_years, years = np.unique(column(seasons, "year"), return_inverse=True)
    is_repeat = np.ones(len(seasons), bool)
    is_repeat[np.unique(ways * len(all_years) + years, return_index=True)[1]] = False
    refuse_rows(seasons, is_repeat, "another row has the same year and update. Keep one.")
    errors_mm = np.abs(column(seasons, "simulated_mm") - column(seasons, "observed_mm"))
    is_plain = np.array([name.lower() == _NOT_UPDATED for name in names])[ways]
    plain_mm = np.full(len(all_years), np.nan)
    plain_mm[years[is_plain]] = errors_mm[is_plain]
    paired = ~is_plain & ~np.isnan(plain_mm[years])
    if not paired.any():
        raise InputError("No year has both an updated run and one whose update is none. Add one.")
    if unpaired := int((~is_plain & ~paired).sum()):
        caution(f"{unpaired} updated runs are left out, since their year has no plain run.")
    caution("where this was tried, updating mostly did harm. A few years cannot show a small gain.")
    counts = np.bincount(ways[paired]).tolist()
    own, plain = (np.bincount(ways[paired], mm[paired]) for mm in (errors_mm, plain_mm[years]))
    return [
        UpdateScore(name, count, float(own_mm) / count, float(mm) / count, bool(own_mm < mm))
        for name, count, own_mm, mm in zip(names, counts, own, plain, strict=False)
        if count
    ]
