"""The features at which New York's rivers jam (Wege, 1986)."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.models.method import Quantity, checked

_USUAL_AT_A_JAM = 3


@dataclass(frozen=True)
class JamSite:
    causes: int
    advice: str
    bypass_least_m: float | None
    bypass_most_m: float | None
    note: str = "A checklist from New York's rivers, with no measured skill."


@checked
def jam_site(
    flattening: Annotated[bool, Quantity("The slope flattens.")] = False,
    piers: Annotated[bool, Quantity("Piers stand close together.")] = False,
    pool: Annotated[bool, Quantity("The river enters a pool, or meets sheet ice.")] = False,
    bend: Annotated[bool, Quantity("A sharp bend takes a quarter of the width.")] = False,
    piles: Annotated[bool, Quantity("Old piles or cribs stand in the channel.")] = False,
    widened: Annotated[bool, Quantity("The channel was widened.")] = False,
    hanging_dam: Annotated[bool, Quantity("Frazil forms a hanging dam.")] = False,
    width_m: Annotated[
        float | None, Quantity("Of the channel, to size a bypass.", 0.1, 1e5, (0, 61))
    ] = None,
) -> JamSite:
    """Screen a place on a river for the known causes of ice jams.

    Wege (1986), who often found three or four together. A bypass needs half the width, or all.

    Example: cryogauge calc jam-site --flattening --piers --pool --width-m 40
    """
    causes = sum(map(bool, (flattening, piers, pool, bend, piles, widened, hanging_dam)))
    advice = "No known cause, which does not rule out a jam."
    if causes:
        chance = "are to be expected" if causes >= _USUAL_AT_A_JAM else "can form"
        advice = f"Jams {chance} here. Gauge above and below it, and tie evacuation to stages."
    return JamSite(causes, advice, width_m and width_m / 2, width_m)
