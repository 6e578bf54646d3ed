"""Running a dam above a freezing river, from the survey by Gemperline, Louie and Coleman (1986).

The operators' replies put no number on "steady", so that limit is ours.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, checked

Phase = Annotated[
    Literal["open", "freeze-up", "young-cover", "stable-cover", "break-up"],
    Quantity("The ice below the dam. A cover is young for one to two weeks."),
]
Planned = Annotated[float, Quantity("The planned release.", 0, 500_000)]
Formation = Annotated[float | None, Quantity("The release as the cover formed.", 0, 500_000)]
FrontNear = Annotated[bool, Quantity("The ice front is at or near a sensitive reach.")]
Shoving = Annotated[bool, Quantity("The cover is shoving, and the stage is climbing.")]
HangingDam = Annotated[bool, Quantity("Frazil has formed a hanging dam.")]
ReservoirFreezing = Annotated[bool, Quantity("The reservoir's own cover is forming.")]
Strategy = Annotated[
    Literal["high", "low"],
    Quantity("Freeze up high for room to vary later, or low for an early cover and less frazil."),
]
Fishery = Annotated[
    Literal["cold", "warm"] | None, Quantity("Apply Michigan's limits on the level's daily range.")
]
Steady = Annotated[float, Quantity("The greatest change that counts as steady.", 0, 100)]
SteadyLevel = Annotated[float, Quantity("The daily range of a level that is steady.", 0, 5)]

LIMITS = (
    "These are other dams' practices, which their operators call specific to each site. "
    "Keeping to them does not rule out a jam."
)
STEADY_PCT, STEADY_LEVEL_M = 10.0, 0.05
# The stricter ends of 8 to 10 and of 12 to 18 inches.
_MICHIGAN_M = {"cold": 0.2032, "warm": 0.3048}
_ROUNDING = 1e-9

_PRACTICE = {
    "open": "No rule applies in open water.",
    "high": "Keep the release high and steady, so that the cover forms high.",
    "low": "Keep the release low and steady, so that the cover forms early.",
    "young-cover": "Stay at or under the release at which the cover formed.",
    "stable-cover": "The release may follow the load while the front is well upstream.",
    "break-up": "The release may be high and vary until the front nears a sensitive reach.",
}


@dataclass(frozen=True)
class Advice:
    within_rules: bool
    advice: str
    note: str = LIMITS


@checked
def winter_release(
    phase: Phase,
    discharge_m3s: Planned,
    previous_m3s: Annotated[float | None, Quantity("The release until now.", 0, 500_000)] = None,
    formation_m3s: Formation = None,
    front_near: FrontNear = False,
    shoving: Shoving = False,
    hanging_dam: HangingDam = False,
    level_range_m: Annotated[
        float | None, Quantity("How far the reservoir's level moves within a day.", 0, 100)
    ] = None,
    reservoir_freezing: ReservoirFreezing = False,
    strategy: Strategy = "high",
    fishery: Fishery = None,
    steady_pct: Steady = STEADY_PCT,
    steady_level_m: SteadyLevel = STEADY_LEVEL_M,
) -> Advice:
    """Check one planned release against the practice of dams above ice-covered rivers.

    From the survey by Gemperline, Louie and Coleman (1986). The limits of "steady" are ours.

    Example: cryogauge calc winter-release --phase freeze-up --discharge-m3s 300 --previous-m3s 250
    """
    breaches = list(_level_breaches(level_range_m, reservoir_freezing, fishery, steady_level_m))
    if phase == "young-cover":
        if formation_m3s is None:
            raise InputError("A young cover is judged by the release as it formed. Give that.")
        if discharge_m3s > formation_m3s:
            breaches.append(
                f"More than the {formation_m3s:g} m³/s at which the cover formed could lift it."
            )
    must_fall = phase != "open" and (shoving or hanging_dam)
    must_hold = phase == "freeze-up" or (phase != "open" and front_near)
    if must_fall or must_hold:
        if previous_m3s is None:
            raise InputError("This release is judged by how it changes. Give the previous one.")
        change_m3s = discharge_m3s - previous_m3s
        is_steady = abs(change_m3s) <= previous_m3s * steady_pct / 100 + _ROUNDING
        if must_fall:
            cause = "the cover is shoving" if shoving else "a hanging dam has formed"
            if change_m3s >= 0 and discharge_m3s > 0:
                breaches.append(f"Reduce the release: {cause}.")
        elif phase == "break-up":
            if change_m3s > 0:
                breaches.append("Lower the release, then hold it, until the front has passed.")
        elif not is_steady:
            breaches.append(
                f"A change from {previous_m3s:g} to {discharge_m3s:g} m³/s could make the front "
                f"shove. Keep within {steady_pct:g}%."
            )
    if breaches:
        return Advice(False, " ".join(breaches))
    if must_fall or (must_hold and phase != "freeze-up"):
        return Advice(True, "Do not vary the release more until the ice has settled or passed.")
    return Advice(True, _PRACTICE[strategy if phase == "freeze-up" else phase])


def _level_breaches(
    range_m: float | None, is_freezing: bool, fishery: str | None, steady_m: float
) -> Iterator[str]:
    if range_m is None:
        if is_freezing or fishery:
            raise InputError("The reservoir's rules are about its level. Give that.")
        return
    moves = f"The reservoir moves {range_m:.2f} m in a day"
    if is_freezing and range_m > steady_m + _ROUNDING:
        yield f"{moves}, which leaves its new ice cracked and unsupported. Hold it steady."
    if fishery and range_m > _MICHIGAN_M[fishery] + _ROUNDING:
        yield f"{moves}. Michigan allows {_MICHIGAN_M[fishery]:.2f} m on {fishery}-water rivers."
