"""Suspended sediment from turbidity or discharge, by a given curve or one fitted to samples."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from cryogauge.core.errors import InputError
from cryogauge.core.flags import FAIL, SUSPECT, FieldReading
from cryogauge.core.settings import Channel
from cryogauge.core.times import DAY_S, to_seconds
from cryogauge.models.sediment.quantities import MOST_MGL
from cryogauge.models.sediment.rating import EXPONENTS, PowerCurve, concentration_mgl, fit_curve
from cryogauge.quality.calibration import (
    Calibration,
    Moment,
    State,
    Step,
    Stepper,
    Tenure,
    Value,
    no_value,
)

SEDIMENT = "sediment_mgl"
# By the input's unit: the field reading that says what the input was when a sample was taken.
BESIDE_SAMPLES = {"ntu": "turbidity_ntu", "fnu": "turbidity_fnu", "m3s": "sample_discharge_m3s"}

_SAMPLES_HOLD_S = 366 * DAY_S
_OF_THE_CURVE = ("coefficient", "exponent", "lowest", "highest")


class Bottle(NamedTuple):
    time_s: int
    input: float
    sediment_mgl: float


class Sediment(Calibration):
    units: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "input": tuple(BESIDE_SAMPLES),
        "output": ("mgl",),
    }

    method: Literal["sediment"]
    input: Channel = "turbidity_ntu"
    output: Channel = SEDIMENT
    coefficient: float | None = Field(None, gt=0, le=MOST_MGL, description="mg/L at an input of 1.")
    exponent: float = Field(1, gt=EXPONENTS[0], lt=EXPONENTS[1])
    lowest: float | None = Field(None, ge=0, description="Of the inputs that the curve was fit to.")
    highest: float | None = Field(None, gt=0)
    fit: bool = Field(False, description="Fit to the samples among the field readings.")
    samples_since: Moment | None = Field(None, description="Default: `since`.")

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        given = self.model_fields_set & set(_OF_THE_CURVE)
        if self.fit and given:
            raise ValueError(f"fit = true finds the {min(given)} itself. Keep one of the two")
        if not self.fit and None in (self.coefficient, self.lowest, self.highest):
            raise ValueError(
                "it has no curve. Give fit = true, or coefficient with the lowest and highest "
                "input that it holds for"
            )
        if not self.fit and (self.lowest or 0) >= (self.highest or 0):
            raise ValueError("lowest is not below highest. Swap them")
        return self

    @property
    def beside_samples(self) -> str:
        return BESIDE_SAMPLES[self.input.rpartition("_")[2]]

    def inputs(self) -> tuple[str, ...]:
        return (self.input,)

    def signals(self) -> tuple[str, ...]:
        return ()

    def carried_over(self, table: Mapping[str, Any], changes: Collection[str]) -> dict[str, Any]:
        """A new curve owes nothing to the old one."""
        dropped = {"samples_since"}
        if {"fit", "coefficient"} & set(changes):
            dropped |= {"fit", *_OF_THE_CURVE}
        return {name: value for name, value in table.items() if name not in dropped}

    def convert(self, *numbers: float) -> Value:
        if self.coefficient is None:
            return no_value("too few samples")
        value = Value(concentration_mgl(numbers[0], self.coefficient, self.exponent))
        if (value.number or 0) > MOST_MGL:
            return value.flagged(FAIL, "impossible")
        # In clear water a sensor reads a little below zero.
        is_sampled = (self.lowest or 0) <= max(numbers[0], 0) <= (self.highest or 0)
        return value if is_sampled else value.flagged(SUSPECT, "beyond_samples")

    def sampled_s(self, tenure: Tenure) -> range:
        """The time whose samples count."""
        since = self.samples_since
        return range(to_seconds(since, tenure.zone) if since else tenure.start_s, tenure.end_s)

    def bottles(self, tenure: Tenure, readings: Sequence[FieldReading]) -> tuple[Bottle, ...]:
        sampled_s = self.sampled_s(tenure)
        beside = {one.time_s: one.value for one in readings if one.variable == self.beside_samples}
        return tuple(
            Bottle(one.time_s, beside[one.time_s], one.value)
            for one in readings
            if one.variable == SEDIMENT and one.time_s in beside and one.time_s in sampled_s
        )

    def reaches_back_s(self, tenure: Tenure, visit: Sequence[FieldReading]) -> int:
        return tenure.start_s if self.fit and self.bottles(tenure, visit) else visit[0].time_s

    def stepper(self, tenure: Tenure, readings: Sequence[FieldReading]) -> Stepper:
        if not self.fit:
            return self.step
        try:
            law = fitted(bottles := self.bottles(tenure, readings))
        except InputError:
            return self.step
        curve = self.model_copy(update={name: getattr(law, name) for name in _OF_THE_CURVE})

        def step(state: State, record: Step) -> dict[str, Value]:
            value = curve.step(state, record)[self.output]
            away_s = max(bottles[0].time_s - record.time_s, record.time_s - bottles[-1].time_s)
            if law.is_poor:
                value = value.flagged(SUSPECT, "poor_curve")
            elif away_s > _SAMPLES_HOLD_S:
                value = value.flagged(SUSPECT, "old_samples")
            return {self.output: value}

        return step


# Every new record asks for it.
@lru_cache(maxsize=1024)
def fitted(bottles: tuple[Bottle, ...]) -> PowerCurve:
    """Raises InputError, with the reason, while the samples give no curve."""
    _, inputs, sediment_mgl = np.array(bottles, float).reshape(-1, 3).T
    return fit_curve(inputs, sediment_mgl)
