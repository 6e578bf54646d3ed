"""Water samples, and the curves that are fitted to them."""

from collections.abc import Iterator, Mapping

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S
from cryogauge.core.units import amount
from cryogauge.quality.calibration import Tenure
from cryogauge.quality.methods.sediment import SEDIMENT, Sediment, fitted
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import catch_up

# Sediment can double in an hour or two.
_BESIDE_WITHIN_S = HOUR_S // 2


def with_sensor_values(
    archive: Archive, station: Station, time_s: int, values: Mapping[str, float]
) -> dict[str, float]:
    """A sample is kept with what the sensor read as it was taken, unless that is given."""
    if SEDIMENT not in values:
        return dict(values)
    catch_up(archive, station)
    read = {}
    for curve, _ in _curves(station, time_s):
        span_s = (time_s - _BESIDE_WITHIN_S, time_s + _BESIDE_WITHIN_S + 1)
        near = archive.series.read(station.id, curve.input, *span_s)
        good = [(abs(s.time_s - time_s), s.value or 0.0) for s in near if s.trusted and s.dated]
        if good:
            read[curve.beside_samples] = max(min(good)[1], 0.0)
    return {**values, **{name: value for name, value in read.items() if name not in values}}


def curve_remarks(archive: Archive, station: Station, time_s: int) -> str:
    """Where each fitted curve stands after a sample."""
    readings, remarks = archive.readings.of(station.id), []
    for curve, tenure in _curves(station, time_s):
        bottles = curve.bottles(tenure, readings)
        if all(one.time_s != time_s for one in bottles):
            remarks.append(
                f"{curve.input} has no unflagged value within half an hour, so this sample serves "
                f"no curve. Enter it again once there is one, or with {curve.beside_samples}."
            )
        elif curve.fit:
            try:
                law = fitted(bottles)
            except InputError as error:
                remarks.append(f"There is no curve yet. {error}")
            else:
                remarks.append(
                    f"{curve.output} is {law.coefficient:.4g} × {curve.input}^{law.exponent:.3f}, "
                    f"from {law.samples} samples at {law.lowest:g} to "
                    f"{amount(law.highest, curve.input)}, with r² {law.r2:.2f}."
                    + " That is a poor curve, so its values are suspect."
                    * law.is_poor
                )
    return " ".join(remarks)


def _curves(station: Station, time_s: int) -> Iterator[tuple[Sediment, Tenure]]:
    for curve, tenure in station.settings.chain.tenures():
        if isinstance(curve, Sediment) and time_s in curve.sampled_s(tenure):
            yield curve, tenure
