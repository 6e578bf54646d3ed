"""A made-up glacier's river and a made-up road bed, as their loggers would record them."""

import math

from cryogauge.core.times import iso
from cryogauge.service.correcting.corrections import enter_readings
from tests.support.host import NO_SILENCE, at

FITTED = '[[calibrations]]\nmethod = "sediment"\nfit = true\n'
LOAD = '[[calibrations]]\nmethod = "sediment_load"\n'
DEPTHS_CM = (5, 25, 50, 75, 100)
CHANNELS = [f"ground_{depth_cm}_c" for depth_cm in DEPTHS_CM]
CHAIN = {"method": "ground_chain", "channels": CHANNELS, "depths_cm": list(DEPTHS_CM)}
GROUND = "[[calibrations]]\n" + "".join(f"{key} = {value!r}\n" for key, value in CHAIN.items())


def turbidity_ntu(hour):
    return 300 + 200 * math.sin((hour + 2) * math.pi / 12)


def flow_m3s(hour):
    return 40 + 10 * math.sin(hour * math.pi / 12)


def enter(gauge, hours, **values):
    return enter_readings(gauge.archive, gauge.station, values, iso(at(hours)), who="duty")


def silty_river(make_gauge, text=FITTED + LOAD, hours=48, **options):
    gauge = make_gauge(text + NO_SILENCE, **options)
    gauge.log_all(
        (h, {"turbidity_ntu": turbidity_ntu(h), "discharge_m3s": flow_m3s(h)}) for h in range(hours)
    )
    return gauge


def sample(gauge, hours):
    """The truth is twice the turbidity. Gives what the last sample's entry said."""
    return [enter(gauge, hour, sediment_mgl=2 * turbidity_ntu(hour)) for hour in hours][-1]


def ground_c(*temps_c):
    return dict(zip(CHANNELS, temps_c, strict=True))
