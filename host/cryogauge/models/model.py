"""What fitting, updating and forecasting need from a model, and the list of models."""

import importlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Guidance
from cryogauge.core.site import Observation, Site
from cryogauge.models.stepping import Floats, Stepper

Array = NDArray[np.float64]

BY_HAND = "manual"
MODELS = {
    "ice": "cryogauge.models.ice.model",
    "snow": "cryogauge.models.snow.model",
    "runoff": "cryogauge.models.runoff.model",
}


@dataclass(frozen=True)
class Prior:
    """What is believed of a parameter before a fit.

    `spread` is the standard deviation among sites, and zero for a parameter that is not fitted.
    `wander` is that among ensemble members, which forget their value in about `memory_days`.
    Both apply to the logarithm if the parameter is `relative`.
    """

    centre: float
    spread: float
    low: float = -math.inf
    high: float = math.inf
    relative: bool = False
    wander: float = 0.0
    memory_days: float = 60.0


@dataclass(frozen=True)
class Milestone:
    """The day on which something was seen to happen in the season that spans `first` to `last`."""

    name: str
    first: date
    last: date
    date: date


@dataclass(frozen=True)
class Treatment:
    """How a model is fitted and updated. The defaults suit a cover that is read now and then."""

    warm_up_days: int = 0
    """Readings of the first days, up to a third of the record, are left out of a fit."""
    automatic_every_days: int = 7
    """Of a daily series, a fit takes one reading in so many."""
    shared_error: float = 0.6
    """The share of a miss that the next visits will find again."""
    size_power: float = 0.0
    """Misses are taken to grow as this power of the reading."""
    tail_degrees: float = 8.0
    """The fewer, the less a large miss counts."""
    temper: float = 0.4
    """The model is not the truth, so readings count for less against the priors than if it were."""
    rounds: int = 30
    usual_weight: float = 0.45
    """The most by which a simulation is drawn towards the usual year."""
    block_days: int = 10
    """How long a member keeps its parameters before they wander on."""
    band_years: int = 20
    """The band is calibrated on so many of the last years."""
    band_leads_days: tuple[int, ...] = (10,)
    """And at these leads, where readings are daily."""
    band_learning: float = 0.0
    """How much each reading outside the band widens it. Those inside narrow it a ninth as much."""
    decimals: int = 2


class Model(Protocol):
    """Arrays are laid out as in `stepping`, with members last.

    A model inherits from this, and so has no gauges, milestones, events or guidance unless it says.
    """

    name: str
    stepper: Stepper
    treatment: Treatment
    outputs: tuple[str, ...]
    shown: tuple[str, ...]
    """The outputs that users see."""
    target: str
    """The output that is hindcast and scored."""
    fitted_on: Mapping[str, float]
    """How much the readings of each output, and each kind of milestone, count in a fit."""
    gauges: tuple[str, ...] = ()
    """Methods of reading the target that are automatic, and may see only a part of it."""
    held_ahead: tuple[str, ...] = ()
    """Weather columns that no forecast gives, and that are taken to keep their last value."""
    parts: tuple[str, ...] = ()
    """The outputs that add up to the target."""

    def priors(self, site: Site) -> Mapping[str, Prior]:
        """One for each parameter, in the stepper's order."""

    def forcing(self, site: Site, start: date, columns: Mapping[str, Array]) -> Floats:
        """The stepper's weather, from columns of [day, trace]."""

    def initial_state(self, site: Site, members: int) -> Floats: ...

    def first_reliable_day(self, site: Site) -> date:
        """The day from which the guessed initial state no longer matters."""

    def caveats(self, site: Site, forcing: Floats) -> list[str]:
        """What a user should know about running on this weather."""

    def milestones(self, site: Site) -> list[Milestone]:
        return []

    def milestone_days(self, target: Floats) -> Mapping[str, Array]:
        """For each member, when in a season of [day, member] each milestone falls, or NaN."""
        return {}

    def reading_error(self, variable: str, method: str, value: Array) -> Array | None:
        """The standard error of such a reading, or None if the model has no use for it."""

    def seen(self, outputs: Floats, readings: Sequence[Observation]) -> Floats:
        """What readings, in order of time, would be, from outputs with a row for each."""

    def quantities(self, state: Floats) -> Array:
        """The state as a few smooth quantities, which a reading may correct."""

    def expected(self, quantities: Array, reading: Observation) -> Array:
        """What each member says that this reading should be."""

    def admit(self, quantities: Array, reading: Observation, change: Array) -> None:
        """Move each member's expected reading by `change`, in the plainest way."""

    def impose(self, state: Floats, quantities: Array, reading: Observation) -> None:
        """Make the state agree with quantities that `reading` has corrected."""

    def events(self, target: Floats, settings: Any) -> Mapping[str, Array]:
        """For each member, the row of each event to come, or NaN. Row 0 is the present."""
        return {}

    def guidance(
        self, members: Mapping[str, Array], air_c: Array, trusted: bool, settings: Any
    ) -> Mapping[str, Guidance]:
        """The operator's rules, from outputs ahead and air temperatures up to their last day."""
        return {}


def find_model(name: str, site: Site | None = None) -> Model:
    """A model with other targets takes the first that the site has readings of."""
    if name not in MODELS:
        raise InputError(f"there is no model {name!r}: choose from {', '.join(MODELS)}")
    module = importlib.import_module(MODELS[name])
    models: tuple[Model, ...] = (module.MODEL, *getattr(module, "OTHER_TARGETS", ()))
    read = {reading.variable for reading in site.observed} if site else set()
    return next((model for model in models if model.target in read), models[0])
