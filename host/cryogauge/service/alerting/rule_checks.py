"""Catches, when it is saved, a rule that could never fire at its station, or never rest."""

from collections.abc import Callable, Collection, Sequence

from cryogauge.alerts.rule import Rule
from cryogauge.alerts.rules.silence import Silence
from cryogauge.core.errors import InputError
from cryogauge.core.times import duration
from cryogauge.forecast.lake.settings import VARIABLES as LAKE_VARIABLES
from cryogauge.forecast.river.settings import VARIABLES as RIVER_VARIABLES
from cryogauge.forecast.settings import VARIABLES
from cryogauge.formats.text import closest, quoted
from cryogauge.formats.toml_lines import line_of
from cryogauge.service.station_file import StationFile

# Given another station's name, it says why the rule cannot read that one.
NeighbourFault = Callable[[str, Rule], str | None]


def check_rules(
    station: StationFile,
    rules: Sequence[Rule],
    recorded: Collection[str],
    neighbour_fault: NeighbourFault,
    text: str,
    source: str,
    past_only: bool = False,
) -> None:
    channels = channels_given(station, recorded, past_only)
    for place, rule in enumerate(rules):
        if not rule.enabled and not past_only:
            continue
        fault = _fault(station, rule, channels) or _fault_beside(station, rule, neighbour_fault)
        if fault:
            setting, problem = fault
            line = line_of(text.replace("\r\n", "\n").lstrip("\ufeff"), ("alerts", place, setting))
            where = f"{source}, line {line}" if line else source
            raise InputError(f"{where}: the rule {quoted(rule.title)} {problem}")


def channels_given(
    station: StationFile, recorded: Collection[str], past_only: bool = False
) -> set[str] | None:
    """Unless the file lists its sensors, any channel may yet come, though none in the past."""
    planned = [name for name, _ in station.logger.layout] if station.logger else []
    return {*planned, *recorded, *station.chain.outputs} if planned or past_only else None


def _fault(station: StationFile, rule: Rule, channels: set[str] | None) -> tuple[str, str] | None:
    logger = station.logger
    if not rule.measured:
        return _forecast_fault(station, rule.subject or "")
    for setting, channel in rule.channels().items():
        if channels is not None and channel not in channels:
            meant = closest(channel, channels)
            cure = f"Did you mean {meant}?" if meant else "Add a sensor or a calibration for it."
            return setting, f"needs the channel {channel}, which nothing gives. {cure}"
    if logger and rule.reach_s is not None and rule.reach_s < logger.sample_every_s:
        every = duration(logger.sample_every_s)
        return "within_hours", f"cannot see a rate in samples {every} apart. Lengthen within_hours."
    every_s = station.report_every_s
    if logger and isinstance(rule, Silence) and rule.limit_s(every_s) <= every_s:
        every = duration(every_s)
        return "after_hours", f"would fire between reports, which are {every} apart. Lengthen it."
    return None


def _fault_beside(
    station: StationFile, rule: Rule, neighbour_fault: NeighbourFault
) -> tuple[str, str] | None:
    for setting, name in rule.neighbours().items():
        if name == station.name:
            return setting, f"has its own station as {setting}. Name another."
        if fault := neighbour_fault(name, rule):
            return setting, f"reads the station {quoted(name)}, which {fault}"
    return None


def _forecast_fault(station: StationFile, channel: str) -> tuple[str, str] | None:
    variables = VARIABLES | LAKE_VARIABLES
    shown = [name for model in (*station.models, *station.lake_parts) for name in variables[model]]
    shown += RIVER_VARIABLES if station.reach else ()
    if channel in shown:
        return None
    if channel in RIVER_VARIABLES:
        return (
            "channel",
            f"needs {channel}, which is forecast only on a reach. Add a [reach] table.",
        )
    for model in ("snow", "runoff", *LAKE_VARIABLES):
        if channel in variables[model]:
            return "channel", f"needs {channel}, which is not forecast here. Add a [{model}] table."
    if not shown:
        return "kind", "needs a forecast, and this station has none. Add [snow] or [runoff]."
    return "channel", f"needs {channel}, which is not forecast. Choose from {', '.join(shown)}."
