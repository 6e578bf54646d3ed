"""Takes a run of records through every calibration, check and override, a channel at a time.

Going by channel lets a check see the next value even of a derived channel, while all that is
derived from that channel still gets its final flag.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from cryogauge.core.flags import PASS, SUSPECT, UNCHECKED
from cryogauge.quality.calibration import State, Step, Value
from cryogauge.quality.chain import Chain
from cryogauge.quality.check import NEIGHBOUR_S, Check

States = dict[str, State]

# From its three fields, in half the time that calling the class takes.
as_value: Callable[[tuple[float | None, int, str | None]], Value] = partial(tuple.__new__, Value)


class Stage(NamedTuple):
    """`run` is given the stage's own states, all the records, and the places of those to do."""

    name: str
    run: Callable[[States, Sequence[Step], range], None]


def plan(chain: Chain, raw: Collection[str], overridden: Collection[str]) -> list[Stage]:
    """Each channel is made and judged before anything reads it."""
    known = {*raw, *chain.outputs}
    stages: list[Stage] = []
    begun: set[str] = set()

    def make(output: str) -> None:
        if f"make {output}" not in begun:
            begun.add(f"make {output}")
            for name in chain.read_by(output):
                judge(name)
            stages.append(Stage(output, partial(_make, chain, output)))

    def judge(name: str) -> None:
        if name not in known:
            return
        if name in chain.makers:
            make(chain.makers[name])
        # Two channels may be checked against each other: the second then sees the first unjudged.
        if name in begun:
            return
        begun.add(name)
        checks, source = chain.checks_of(name), chain.sources.get(name)
        for other in (source, *(hint for check in checks for hint in check.hints())):
            judge(other or "")
        if source:
            stages.append(Stage("", partial(_inherit, name, source)))
        # Before, so that a value which a person has failed does not disturb its neighbours.
        override = [Stage("", partial(_override, name))] * (name in overridden)
        tests = [Stage(f"{name} {check.kind}", partial(_test, check)) for check in checks]
        stages.extend(override + tests + override)

    for name in sorted(known):
        judge(name)
    return stages


def sweep(
    stages: Sequence[Stage], states: dict[str, States], records: Sequence[Step], stops: list[int]
) -> Iterator[tuple[int, str, States]]:
    """Gives each stage's states as they are before the record at each of `stops`, in passing."""
    for earlier, later in pairwise(records):
        later.previous, later.steppers = earlier, earlier.steppers
    for stage in stages:
        own, start = states.setdefault(stage.name, {}), 0
        for place, stop in enumerate(stops):
            stage.run(own, records, range(start, stop))
            start = stop
            if any(own.values()):
                yield place, stage.name, own


def _make(
    chain: Chain, output: str, states: States, records: Sequence[Step], places: range
) -> None:
    for place in places:
        chain.make(output, states, records[place])


def _inherit(name: str, source: str, _: States, records: Sequence[Step], places: range) -> None:
    for place in places:
        values = records[place].values
        if name in values and source in values:
            values[name] = values[name].flagged(values[source].flag, values[source].reason)


def _override(name: str, _: States, records: Sequence[Step], places: range) -> None:
    for place in places:
        record = records[place]
        if name in record.values:
            record.values[name] = record.overridden(name, record.values[name])


def _test(check: Check, states: States, records: Sequence[Step], places: range) -> None:
    name, state = check.channel, states.setdefault("", {})
    test, timed, looks_ahead = check.test, check.timed, check.looks_ahead
    for place in places:
        record = records[place]
        if (value := record.values.get(name)) is None:
            continue
        number, flag, reason = value
        if number is None or flag > SUSPECT or (timed and (record.daily or not record.dated)):
            continue
        following = _following(name, records, place) if looks_ahead else None
        if finding := test(state, number, following, record):
            record.values[name] = value.flagged(*finding)
        elif flag == UNCHECKED:
            record.values[name] = as_value((number, PASS, reason))


def _following(name: str, records: Sequence[Step], place: int) -> float | None:
    for later in range(place + 1, len(records)):
        if records[later].time_s - records[place].time_s > NEIGHBOUR_S:
            break
        if name in records[later].values and not records[later].daily:
            return records[later].number(name)
    return None
