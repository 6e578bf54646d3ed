"""The kinds that a `[[checks]]` table may name. A new one is a file, and a line here."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cryogauge.core.settings import any_of, kinds_in
from cryogauge.quality.check import Check

# In the order in which they run. Of two equal flags the first gives the reason.
KINDS: tuple[type[Check], ...] = kinds_in(
    __name__,
    "gross_range:GrossRange",
    "covered_dome:CoveredDome",
    "sunshine:Sunshine",
    "frozen_well:FrozenWell",
    "cycling:Cycling",
    "second_opinion:SecondOpinion",
    "spike:Spike",
    "rate:Rate",
    "flat_line:FlatLine",
)

if TYPE_CHECKING:
    AnyCheck = Check
else:
    AnyCheck = any_of(KINDS, "kind")


def checks_of(channel: str, given: Sequence[Check]) -> list[Check]:
    """Those in force on a channel. One that is given takes the place of its kind's default."""
    own = {type(check): check for check in given if check.channel == channel}
    found = [own.get(kind) or kind.default_for(channel) for kind in KINDS]
    return [check for check in found if check and check.enabled]


def distinct(checks: tuple[Check, ...]) -> tuple[Check, ...]:
    seen = set()
    for check in checks:
        if (check.kind, check.channel) in seen:
            raise ValueError(f"{check.channel} has two {check.kind} checks. Keep one")
        seen.add((check.kind, check.channel))
    return checks
