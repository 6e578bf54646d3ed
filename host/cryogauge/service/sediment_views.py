"""A station's sediment curves as they are shown, each with the samples that it rests on."""

from pydantic import BaseModel, Field

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import iso
from cryogauge.core.units import label_of, symbol_of
from cryogauge.models.sediment.rating import PowerCurve
from cryogauge.quality.methods.sediment import Sediment, fitted
from cryogauge.service.stations import Station


class BottleView(BaseModel):
    time: str
    input: float
    sediment_mgl: float


class CurveView(BaseModel):
    output: str
    input: str
    input_label: str
    input_symbol: str
    coefficient: float | None = Field(description="mg/L at an input of 1. Null with no curve yet.")
    exponent: float
    lowest: float | None
    highest: float | None
    r2: float | None = Field(description="Of a curve that was fitted here.")
    scatter_log10: float | None
    problem: str | None = Field(description="Why there is no curve, or why it is doubtful.")
    samples: list[BottleView]


def curve_views(archive: Archive, station: Station) -> list[CurveView]:
    """Those in force now."""
    readings, views = archive.readings.of(station.id), []
    for given, tenure in station.outline.chain.tenures():
        if not (isinstance(given, Sediment) and tenure.start_s <= station.now_s() < tenure.end_s):
            continue
        bottles, problem = given.bottles(tenure, readings), None
        law: PowerCurve | None = None
        try:
            law = fitted(bottles) if given.fit else None
        except InputError as error:
            problem = str(error)
        if law and law.is_poor:
            problem = "The samples are too few or too scattered, so the values are suspect."
        curve = law or given
        views.append(
            CurveView(
                output=given.output,
                input=given.input,
                input_label=label_of(given.input),
                input_symbol=symbol_of(given.input),
                coefficient=curve.coefficient,
                exponent=curve.exponent,
                lowest=curve.lowest,
                highest=curve.highest,
                r2=law.r2 if law else None,
                scatter_log10=law.scatter_log10 if law else None,
                problem=problem,
                samples=[BottleView(**one._asdict(), time=iso(one.time_s)) for one in bottles],
            )
        )
    return views
