"""The kinds of rule that an `[[alerts]]` table may name. A new one is a file, and a line here."""

from typing import TYPE_CHECKING

from cryogauge.alerts.rule import Rule
from cryogauge.core.settings import any_of, kinds_in

KINDS: tuple[type[Rule], ...] = kinds_in(
    __name__,
    "battery:Battery",
    "breakup:BreakUp",
    "forecast:ForecastChance",
    "frazil:Frazil",
    "jam:Jam",
    "lost_records:LostRecords",
    "melt_onset:MeltOnset",
    "outburst:Outburst",
    "rate:Rate",
    "sensor_fault:SensorFault",
    "silence:Silence",
    "storage:Storage",
    "threshold:Threshold",
    "winter_rain:WinterRain",
)

if TYPE_CHECKING:
    AnyRule = Rule
else:
    AnyRule = any_of(KINDS, "kind")
