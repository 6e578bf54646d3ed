"""How long a sample can take, with slow sensors overlapped and those on one UART taking turns."""

from collections.abc import Sequence

from cryogauge.field.boards import BoardFacts
from cryogauge.field.parts import SensorPart
from cryogauge.field.wiring import Wiring


def sampling_ms(sensors: Sequence[SensorPart], facts: BoardFacts) -> int:
    """Any sensor may be the last, and have waited for all that the others could keep it from."""
    drivers, uarts = [], []
    for part in sensors:
        wiring = Wiring(facts, facts.i2c_pins)
        drivers.append(part.build(wiring))
        uarts.append(wiring.uarts.get(wiring.owner))

    def finished_ms(place: int) -> int:
        total_ms = sensors[place].longest_ms(drivers[place])
        for other, neighbour in enumerate(drivers):
            if other != place:
                takes_turns = uarts[place] is not None and uarts[place] == uarts[other]
                each_ms = neighbour.port_ms if takes_turns else neighbour.busy_ms
                total_ms += sensors[other].burst * each_ms
        return total_ms

    return max(map(finished_ms, range(len(sensors))), default=0)
