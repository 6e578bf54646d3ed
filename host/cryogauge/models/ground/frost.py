"""Where the ground is frozen, and how much of that thawed from below (Swanson and Rothwell, 1986).

Frozen means below the freezing point. A rod or a frost tube finds ice, which may end a little
higher.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import in_order

DEEPEST_CM = 100_000
ACCURACY_K, MOST_ERROR_CM = 0.1, 10.0
# Ours: a shallower frost is a cold spell's, and not a winter's.
_WINTER_FROST_CM = 20.0

ABOVE_CHAIN, BELOW_CHAIN, NEAR_FREEZING = "above_chain", "below_chain", "near_freezing"

Profile = Sequence[tuple[float, float]]  # depth_cm and degrees above freezing, from the top down


class Front(NamedTuple):
    depth_cm: float
    doubt: str | None = None


class Fronts(NamedTuple):
    """`frost` is the base of the season's frost, and `thaw` the top of the lowest frozen ground."""

    frost: Front
    thaw: Front | None


def fronts_of(profile: Profile, permafrost: bool, accuracy_k: float, error_cm: float) -> Fronts:
    """Of two sensors or more. A front is doubtful if their error could move it by `error_cm`."""
    found, *shifted = (
        _fronts(profile, permafrost, shift_k) for shift_k in (0, -accuracy_k, accuracy_k)
    )

    def judged(front: Front, others: Sequence[Front | None]) -> Front:
        is_firm = all(one and abs(one.depth_cm - front.depth_cm) <= error_cm for one in others)
        return front if front.doubt or is_firm else front._replace(doubt=NEAR_FREEZING)

    frost = judged(found.frost, [one.frost for one in shifted])
    return Fronts(frost, found.thaw and judged(found.thaw, [one.thaw for one in shifted]))


def _fronts(profile: Profile, permafrost: bool, freezing_k: float) -> Fronts:
    layers = _frozen_layers(profile, freezing_k)
    unfrozen = Front(0.0)
    if not permafrost:
        return Fronts(layers[-1][1], layers[-1][0]) if layers else Fronts(unfrozen, None)
    beyond = Front(profile[-1][0], BELOW_CHAIN)
    if not layers or layers[-1][1] != beyond:
        return Fronts(layers[-1][1] if layers else unfrozen, beyond)
    # The lowest layer is the permafrost. Once the winter's frost has joined it they are one.
    *seasonal, (table, _) = layers
    if seasonal:
        return Fronts(seasonal[-1][1], table)
    return Fronts(unfrozen if table.depth_cm else beyond, table)


def _frozen_layers(profile: Profile, freezing_k: float) -> list[tuple[Front, Front]]:
    """Each one's top and base. The line through the top two sensors gives the surface."""
    warmths = ((depth_cm, warmth_k - freezing_k) for depth_cm, warmth_k in profile)
    (first_cm, first_k), (second_cm, second_k) = top = next(warmths), next(warmths)
    surface_k = first_k - first_cm * (second_k - first_k) / (second_cm - first_cm)
    fronts = [Front(0.0)] if surface_k < 0 else []
    for (upper_cm, upper_k), (lower_cm, lower_k) in pairwise(
        chain([(0.0, surface_k)], top, warmths)
    ):
        if (upper_k < 0) != (lower_k < 0):
            depth_cm = upper_cm + (lower_cm - upper_cm) * upper_k / (upper_k - lower_k)
            fronts.append(Front(depth_cm, ABOVE_CHAIN if lower_cm == first_cm else None))
    if len(fronts) % 2:
        fronts.append(Front(profile[-1][0], BELOW_CHAIN))
    return list(zip(fronts[::2], fronts[1::2], strict=True))


class GroundTemperature(NamedTuple):
    depth_cm: Annotated[float, Quantity("Below the ground's surface.", 0, DEEPEST_CM)]
    temp_c: Annotated[float, Quantity("The ground's temperature there.", -70, 70)]


@dataclass(frozen=True)
class FrostDepth:
    frost_depth_cm: float
    thaw_depth_cm: float | None


_DOUBTS = {
    ABOVE_CHAIN: "is above the top sensor, and so is extrapolated",
    BELOW_CHAIN: "is below the last sensor, whose depth is given: it is at least that",
    NEAR_FREEZING: "is uncertain, since the ground there is within the sensors' error of freezing",
}


@checked
def frost_depth(
    profile: Annotated[Sequence[GroundTemperature], Quantity("Temperatures at one time.")],
    permafrost: Annotated[bool, Quantity("The ground stays frozen at depth.")] = False,
    freezing_c: Annotated[float, Quantity("Lower in saline or clayey ground.", -10, 0)] = 0,
    accuracy_k: Annotated[float, Quantity("The sensors' error.", 0, 2)] = ACCURACY_K,
) -> FrostDepth:
    """The depths of frost and of thaw, from a profile of ground temperature.

    Where straight lines between the sensors pass the freezing point. These are the frost base and
    the frost table of Swanson and Rothwell (1986). With no frost there is no thaw depth.

    Example: cryogauge calc frost-depth ground-profile.csv
    """
    if len(profile) < 2:
        raise InputError("A profile needs two depths or more. Add them.")
    warmths = [(one.depth_cm, one.temp_c - freezing_c) for one in in_order(profile, "depth_cm")]
    fronts = fronts_of(warmths, permafrost, accuracy_k, MOST_ERROR_CM)
    for name, front in fronts._asdict().items():
        if front and front.doubt:
            caution(f"the {name} depth {_DOUBTS[front.doubt]}.")
    return FrostDepth(fronts.frost.depth_cm, fronts.thaw and fronts.thaw.depth_cm)


@dataclass(frozen=True, slots=True)
class ThawSplit:
    from_above_pct: float
    from_below_pct: float


@checked
def thaw_split(
    frost_depth_cm: Annotated[float, Quantity("Of the frost's base, before the thaw.", 0.1, 2000)],
    thaw_depth_cm: Annotated[float, Quantity("The last probed before the frost went.", 0, 2000)],
) -> ThawSplit:
    """The shares of a winter's frost that thawed from above and from below.

    Swanson and Rothwell (1986), who probed weekly and found 27 to 38% from below in an Albertan
    fen. The divisor is the depth of the frost's base, and not its thickness.

    Example: cryogauge calc thaw-split --frost-depth-cm 56.3 --thaw-depth-cm 35
    """
    if thaw_depth_cm > frost_depth_cm:
        raise InputError("thaw_depth_cm is below the frost's base. See whether they are swapped.")
    above_pct = 100 * thaw_depth_cm / frost_depth_cm
    return ThawSplit(above_pct, 100 - above_pct)


@dataclass
class FrostSeason:
    """Follows a winter's frost until it goes. It can be saved as JSON."""

    base_cm: float = 0.0
    table_cm: float = 0.0

    def follow(self, frost_cm: float | None, thaw_cm: float | None) -> ThawSplit | None:
        """Gives the split when a frost depth of 0 ends a winter whose thaw was seen."""
        if frost_cm != 0:
            self.base_cm = max(self.base_cm, frost_cm or 0.0)
            self.table_cm = self.table_cm if thaw_cm is None else thaw_cm
            return None
        base_cm, table_cm, self.base_cm, self.table_cm = self.base_cm, self.table_cm, 0.0, 0.0
        if base_cm < _WINTER_FROST_CM or not 0 < table_cm <= base_cm:
            return None
        above_pct = 100 * table_cm / base_cm
        return ThawSplit(above_pct, 100 - above_pct)
