"""The load that an operator's rule allows on floating ice."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, checked

LIMITS = (
    "Gold's rule is for moving loads on sound, cold ice. It does not cover parked loads, cracks, "
    "thawing or rotten ice, or very heavy equipment."
)


@dataclass(frozen=True)
class IceLoad:
    load_kg: float
    effective_ice_cm: float
    note: str = LIMITS


@checked
def ice_load(
    ice_cm: Annotated[float, Quantity("Thickness of solid ice, white ice included.", 0, 500)],
    a: Annotated[
        float, Quantity("Your own A, in kg/cm2. Minnesota's table uses 3.5 (50 psi).", 0, 20)
    ],
    white_ice_cm: Annotated[float, Quantity("How much of that is white ice.", 0, 500)] = 0.0,
    white_ice_factor: Annotated[float, Quantity("What white ice counts for.", 0, 1)] = 0.5,
) -> IceLoad:
    """Allowable load on floating ice by Gold's rule, P = A h^2.

    Example: cryogauge calc ice-load --ice-cm 30 --a 3.5
    """
    if white_ice_cm > ice_cm:
        raise InputError(
            f"{white_ice_cm:g} cm of white ice is more than all {ice_cm:g} cm of ice: "
            "count the white ice in the total too"
        )
    effective_cm = ice_cm - (1 - white_ice_factor) * white_ice_cm
    return IceLoad(a * effective_cm**2, effective_cm)
