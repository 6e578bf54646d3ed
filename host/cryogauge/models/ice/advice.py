"""What an ice forecast means for an operator: dates, and the load that their rule allows."""

import math
from collections.abc import Mapping

import numpy as np

from cryogauge.core.forecast import Guidance
from cryogauge.models.ice.load import LIMITS, ice_load
from cryogauge.models.ice.settings import IceSettings
from cryogauge.models.model import Array
from cryogauge.models.seasons import first_true, longest_spell
from cryogauge.models.stepping import Floats

_WORRYING_CHANCE = 0.2
_ROTTEN_PCT = 2.0
_THAW_MEMORY_DAYS = 3
_THICKEST_CM = 500.0


def events(target: Floats, settings: IceSettings) -> Mapping[str, Array]:
    found = _spell_events(target > 0, "freeze_up", "ice_off")
    if settings.limit_cm is not None:
        found |= _spell_events(target > settings.limit_cm, "opening", "closing")
    return found


def _spell_events(holds: np.ndarray, begins: str, ends: str) -> dict[str, Array]:
    first, after = longest_spell(holds)
    if holds[0].mean() > 0.5:
        # What holds now ends at its first break, even if a longer spell follows.
        return {ends: first_true(~holds)}
    return {begins: first, ends: np.where(after < len(holds), after, np.nan)}


def guidance(
    members: Mapping[str, Array], air_c: Array, trusted: bool, settings: IceSettings
) -> Mapping[str, Guidance]:
    a, factor = settings.load_a_kg_cm2, settings.white_ice_factor
    if a is None:
        return {}
    black_cm, white_cm = members["black_ice_cm"], members["white_ice_cm"]
    white_share = white_cm / np.maximum(black_cm + white_cm, 1e-6)
    effective_cm = np.percentile(members["ice_cm"] * (1 - (1 - factor) * white_share), 5, axis=1)

    warm = (air_c > 0).mean(axis=1) > _WORRYING_CHANCE
    thaw = np.convolve(warm, np.ones(_THAW_MEMORY_DAYS))[: len(warm)][-len(effective_cm) :] > 0
    rot = (members["rot_pct"] > _ROTTEN_PCT).mean(axis=1) > _WORRYING_CHANCE
    withheld = thaw | rot | (not trusted)
    reasons = {"in or just after a thaw": thaw.any(), "while the ice is rotten": rot.any()}
    reasons["without a recent reading"] = not trusted
    why = " and ".join(reason for reason, applies in reasons.items() if applies)
    note = (
        f"P = A h² with your A = {a:g} kg/cm², on the 5% thickness, with white ice counted at "
        f"{factor:.0%}. {LIMITS}" + (f" No figure is given {why}." if why else "")
    )
    loads_kg = (ice_load(min(float(h), _THICKEST_CM), a).load_kg for h in effective_cm)
    values = [None if no else math.floor(kg) for kg, no in zip(loads_kg, withheld, strict=True)]
    return {"load_kg": Guidance(values=tuple(values), note=note)}
