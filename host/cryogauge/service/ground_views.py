"""A station's frozen ground as it is shown: the latest profile, its fronts, and the probings."""

from pydantic import BaseModel, Field

from cryogauge.archive import Archive
from cryogauge.core.times import iso
from cryogauge.quality.methods.frost_probe import probings_of
from cryogauge.quality.methods.ground_chain import GroundChain
from cryogauge.service.stations import Station
from cryogauge.service.views import SampleView, sample_view

_PROBINGS = 6


class ThermometerView(BaseModel):
    depth_cm: float
    temp_c: float | None = Field(description="Less its zero. Null if it gave no usable value.")
    suspect: bool


class ChainView(BaseModel):
    permafrost: bool
    freezing_c: float
    frost: SampleView = Field(description="The base of the season's frost, in cm.")
    thaw: SampleView = Field(description="The top of the lowest frozen ground, in cm.")
    from_below: SampleView | None = Field(description="The last frost's thaw from below, in %.")
    thermometers: list[ThermometerView]


class ProbingView(BaseModel):
    time: str
    frost_cm: float | None
    thaw_cm: float | None
    from_below_pct: float | None = Field(description="Given when the frost is found to be gone.")


class GroundView(BaseModel):
    chains: dict[str, ChainView] = Field(description="By the channel of each one's frost depth.")
    probings: list[ProbingView] = Field(description="The latest, newest first.")


def ground_view(archive: Archive, station: Station) -> GroundView:
    latest, chains = archive.series.latest(station.id), {}
    for chain, tenure in station.outline.chain.tenures():
        if not (isinstance(chain, GroundChain) and latest.keys() >= set(chain.outputs()[:2])):
            continue
        frost, split = latest[chain.output], latest.get(chain.split_output)
        if not tenure.start_s <= frost.time_s < tenure.end_s:
            continue
        thermometers = []
        for name, depth_cm, zero_c in chain.buried():
            found = archive.series.read(station.id, name, frost.time_s, frost.time_s + 1)
            read_c = found[-1].usable if found else None
            thermometers.append(
                ThermometerView(
                    depth_cm=depth_cm,
                    temp_c=None if read_c is None else round(read_c - zero_c, 4),
                    suspect=any(not one.trusted for one in found),
                )
            )
        chains[chain.output] = ChainView(
            permafrost=chain.permafrost,
            freezing_c=chain.freezing_c,
            frost=sample_view(frost),
            thaw=sample_view(latest[chain.thaw_output]),
            from_below=sample_view(split) if split else None,
            thermometers=thermometers,
        )
    probings = probings_of(archive.readings.of(station.id))[::-1][:_PROBINGS]
    return GroundView(
        chains=chains,
        probings=[ProbingView(**one._asdict(), time=iso(one.time_s)) for one in probings],
    )
