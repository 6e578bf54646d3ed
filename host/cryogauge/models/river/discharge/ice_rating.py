"""Discharge under a stable cover, by Santeford and Alger (1986).

The stage less the cover's float depth gives the mean depth of the flow. Open water would carry
the same discharge at a mean depth that is a constant factor times that one.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.river.discharge.curve import Curve
from cryogauge.models.river.discharge.rating import Discharge, Rating, Stage, check_rising
from cryogauge.models.tables import column, in_order

# The paper found 1.00 and 1.03. Manning's law gives 0.76 where the ice is as rough as the bed.
USUAL_FACTORS = (0.5, 1.15)
POSSIBLE_FACTORS = (0.1, 2.0)
STABLE_COVER = (
    "The factor belongs to one gauge. The method needs a stable cover: it does not hold at "
    "freeze-up or break-up, above an open rapid, or just below a lake."
)
# A mean depth that falls by more than rounding could explain shows the top of the banks.
_OVER_THE_BANKS = 0.97


class Section:
    """The gauge's cross-section, up to where its mean depth stops rising with the stage."""

    def __init__(
        self, stages_m: Sequence[float], areas_m2: Sequence[float], top_widths_m: Sequence[float]
    ) -> None:
        check_rising(stages_m, areas_m2, "area")
        if len(top_widths_m) != len(stages_m):
            raise InputError("The section needs a top width at each of its stages. Add them.")
        depths_m: dict[float, float] = {}
        deepest_m = -1.0
        for stage_m, area_m2, width_m in zip(stages_m, areas_m2, top_widths_m, strict=True):
            if width_m < 0 or (area_m2 and not width_m):
                raise InputError(f"The section has no width at {stage_m:g} m. Check that row.")
            depth_m = area_m2 and area_m2 / width_m
            if depth_m < _OVER_THE_BANKS * deepest_m:
                break
            if depth_m > deepest_m:
                depths_m[stage_m] = deepest_m = depth_m
        if len(depths_m) < 2:
            raise InputError(
                "The section's mean depth, its area over its top width, does not rise with the "
                "stage. Check the two columns, and give rows below the top of the banks."
            )
        self.depth_m = Curve(list(depths_m), list(depths_m.values()))
        self.area_m2 = Curve(stages_m, areas_m2)


class IceRating(NamedTuple):
    """Each `flow_stage_m` is a stage less the float depth."""

    rating: Rating
    section: Section

    def open_stage_m(self, flow_stage_m: float, factor: float) -> float:
        """Where open water would stand with the same discharge."""
        depth_m = self.section.depth_m
        return depth_m.inverse().at(factor * max(depth_m.at(flow_stage_m), 0.0))

    def discharge_m3s(self, flow_stage_m: float, factor: float) -> float:
        if self.section.depth_m.at(flow_stage_m) <= 0:
            return 0.0
        return self.rating.discharge_m3s(self.open_stage_m(flow_stage_m, factor))

    def covers(self, flow_stage_m: float, factor: float) -> bool:
        open_m, covers = self.open_stage_m(flow_stage_m, factor), self.section.depth_m.covers
        return covers(flow_stage_m) and covers(open_m) and self.rating.covers(open_m)

    def factor(self, flow_stage_m: float, discharge_m3s: float) -> float | None:
        """What one gauging gives, if it is possible."""
        under_m = self.section.depth_m.at(flow_stage_m)
        if under_m <= 0 or discharge_m3s <= 0:
            return None
        factor = self._open_depth_m(discharge_m3s) / under_m
        return factor if POSSIBLE_FACTORS[0] <= factor <= POSSIBLE_FACTORS[1] else None

    def flow_stage_of_area_m(self, flow_area_m2: float) -> float:
        return self.section.area_m2.inverse().at(flow_area_m2)

    def flow_stage_of_discharge_m(self, discharge_m3s: float, factor: float) -> float:
        return self.section.depth_m.inverse().at(self._open_depth_m(discharge_m3s) / factor)

    def _open_depth_m(self, discharge_m3s: float) -> float:
        return self.section.depth_m.at(self.rating.stage_m(discharge_m3s))


class SectionRow(NamedTuple):
    stage_m: Stage
    discharge_m3s: Discharge
    area_m2: Annotated[float, Quantity("Wetted area.", 0, 1e6)]
    top_width_m: Annotated[float, Quantity("Width of the water's surface.", 0, 1e5)]


SectionTable = Annotated[Sequence[SectionRow], Quantity("The gauge's section, in open water.")]
_FLOAT_DEPTH = Quantity("How far the cover raises the stage by floating; not its thickness.", 0, 30)


@dataclass(frozen=True)
class UnderIce:
    discharge_m3s: float
    flow_depth_m: float
    backwater_m: float
    extrapolated: bool
    note: str = STABLE_COVER


@dataclass(frozen=True)
class IceFactor:
    ice_factor: float
    float_depth_m: float
    extrapolated: bool
    note: str = STABLE_COVER


@checked
def ice_rating(
    section: SectionTable,
    stage_m: Stage,
    float_depth_m: Annotated[float, _FLOAT_DEPTH],
    ice_factor: Annotated[
        float, Quantity("Your gauge's own, from `ice-factor`.", *POSSIBLE_FACTORS, USUAL_FACTORS)
    ],
) -> UnderIce:
    """Discharge under a stable ice cover, from the stage.

    By Santeford and Alger (1986), from the open-water rating and the gauge's section.

    Example: cryogauge calc ice-rating --section section.csv --stage-ft 4.92 --float-depth-ft 0.89
    --ice-factor 1.03 --us
    """
    ice, flow_stage_m = _ice_rating(section), stage_m - float_depth_m
    depth_m = _flow_depth_m(ice, flow_stage_m)
    return UnderIce(
        ice.discharge_m3s(flow_stage_m, ice_factor),
        depth_m,
        stage_m - ice.open_stage_m(flow_stage_m, ice_factor),
        _is_extrapolated(ice, flow_stage_m, ice_factor),
    )


@checked
def ice_factor(
    section: SectionTable,
    stage_m: Stage,
    discharge_m3s: Annotated[float, Quantity("As gauged under the ice.", 0, 500_000)],
    float_depth_m: Annotated[float | None, _FLOAT_DEPTH] = None,
    flow_area_m2: Annotated[
        float | None, Quantity("Under the ice at the gauge, in place of the float depth.", 0, 1e6)
    ] = None,
) -> IceFactor:
    """A gauge's ice adjustment factor, from one gauging under a stable cover.

    By Santeford and Alger (1986). Take the mean of several visits for `ice-rating`.

    Example: cryogauge calc ice-factor --section section.csv --stage-ft 4.92 --float-depth-ft 0.89
    --discharge-cfs 83
    """
    ice = _ice_rating(section)
    if flow_area_m2 is not None and float_depth_m is None:
        float_depth_m = stage_m - ice.flow_stage_of_area_m(flow_area_m2)
    elif flow_area_m2 is not None or float_depth_m is None:
        raise InputError("Give either the float depth or the flow area.")
    if float_depth_m < 0:
        raise InputError("The flow area is more than the whole section at that stage. Check both.")
    flow_stage_m = stage_m - float_depth_m
    _flow_depth_m(ice, flow_stage_m)
    factor = ice.factor(flow_stage_m, discharge_m3s)
    if factor is None:
        raise InputError("That discharge cannot belong to this section. Check it and its unit.")
    if not USUAL_FACTORS[0] <= factor <= USUAL_FACTORS[1]:
        caution(f"a factor of {factor:.2f} is unusual. Check the gauging and the section.")
    return IceFactor(factor, float_depth_m, _is_extrapolated(ice, flow_stage_m, factor))


def _ice_rating(rows: Sequence[SectionRow]) -> IceRating:
    """A file of cases shares one section."""
    return _built(rows if isinstance(rows, Hashable) else tuple(rows))


@lru_cache(maxsize=1)
def _built(rows: Sequence[SectionRow]) -> IceRating:
    rows = in_order(rows, "stage_m")
    stages_m, discharges_m3s, *shape = (column(rows, name).tolist() for name in SectionRow._fields)
    return IceRating(Rating(stages_m, discharges_m3s), Section(stages_m, *shape))


def _flow_depth_m(ice: IceRating, flow_stage_m: float) -> float:
    depth_m = ice.section.depth_m.at(flow_stage_m)
    if depth_m <= 0:
        raise InputError("The stage less the float depth is below the bed. Check both.")
    return depth_m


def _is_extrapolated(ice: IceRating, flow_stage_m: float, factor: float) -> bool:
    if ice.covers(flow_stage_m, factor):
        return False
    caution("this lies beyond the section's table or over its banks, and is extrapolated.")
    return True
