"""The signatures of a break-up in one gauge's stage (Calkins, 1986). He gives no limits.

A sharp fall is the cover breaking, a steep rise after it is the ice stalling, and the next sharp
fall is that jam letting go.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import ClassVar, Literal

from pydantic import Field

from cryogauge.alerts.evidence import Evidence
from cryogauge.alerts.movement import Movement
from cryogauge.alerts.river.hydrograph import Backwater, Hydrograph
from cryogauge.alerts.river.rule import StageRule
from cryogauge.alerts.rule import Level, Rule, Verdict
from cryogauge.alerts.track import moments
from cryogauge.core.times import DAY_S, EARLIEST_S, HOUR_S, duration


class BreakUp(StageRule):
    kind: Literal["breakup"]
    run_hours: float = Field(48, ge=1, le=240, description="How long ice runs after a fall.")

    def describe(self) -> str:
        return (self.step or "break-up").capitalize()

    def steps(self) -> Sequence[Rule]:
        return self.as_steps(Breaking, Stall, Release)

    def verdicts(self, evidence: Evidence) -> Iterator[Verdict]:
        run_s = round(self.run_hours * HOUR_S)
        gauge = evidence.once(Hydrograph, self.limits, self.limits.stands_s + 2 * run_s)
        news_s = moments(evidence, gauge.track.times_s)
        signs = {sign[0].time_s: sign for sign in self._signs(evidence, gauge, run_s)}
        backwater, runs_until_s = Backwater(self.limits.stands_s), EARLIEST_S
        ending = quiet = f"no sharp fall in {duration(run_s)}"
        rises = {rise.time_s: rise for rise in gauge.rises.fast}
        for time_s in sorted({*signs, *rises, *news_s}):
            # Any rise holds a stall open, even if the fall that began it is too old to be in view.
            height_m = backwater.add(gauge, rises[time_s]) if time_s in rises else 0.0
            movement, step, why = signs.get(time_s, (None, None, ""))
            if step in (Breaking, Release):
                runs_until_s, ending = time_s + run_s, quiet
            elif step is Stall and isinstance(self, Release) and gauge.rises.surely(time_s):
                runs_until_s, ending = time_s, "the ice has stalled again"
            verdict = None
            if movement and step is type(self):
                excess = height_m if step is Stall else movement.size
                reasons, briefs = [gauge.words(movement), why], [gauge.brief(movement)]
                verdict = self.breach(time_s, gauge, excess, reasons, briefs)
            elif isinstance(self, Stall):
                if over := backwater.ending(time_s, [gauge]):
                    verdict = self.ending(time_s, gauge, over)
            elif (
                time_s >= runs_until_s
                and gauge.falls.has_slowed(time_s)
                and (ending != quiet or gauge.track.was_watched(DAY_S, time_s))
            ):
                verdict = self.ending(time_s, gauge, ending)
            if verdict and time_s >= news_s[0]:
                yield verdict

    def _signs(
        self, evidence: Evidence, gauge: Hydrograph, run_s: int
    ) -> Iterator[tuple[Movement, type["BreakUp"], str]]:
        """Each fast movement that is part of a break-up, with its step and the reason."""
        backwater = Backwater(self.limits.stands_s)
        fell_s = released_s = EARLIEST_S
        rises = set(gauge.rises.fast)
        for movement in sorted([*gauge.falls.fast, *rises], key=attrgetter("time_s")):
            time_s, start_s = movement.time_s, movement.start.time_s
            if movement in rises:
                if time_s - fell_s <= run_s or backwater.stands(time_s):
                    backwater.add(gauge, movement)
                    yield movement, Stall, "the ice had begun to run"
                continue
            covers = self.covers(evidence)
            # The ice that a fall carries off may be reported gone before the fall is judged.
            now, before = covers.at(time_s), covers.at(time_s - run_s)
            cover = before if now.present is False and before.present else now
            if backwater.stands(start_s) or time_s - released_s <= run_s:
                released_s = time_s if backwater.stands(start_s) else released_s
                yield movement, Release, "a surge of water and ice may be moving downstream"
            elif cover.present is not False:
                yield movement, Breaking, cover.words
            if cover.present is not False:
                fell_s = time_s


class Breaking(BreakUp):
    step: ClassVar[str] = "ice breaking up"
    step_level: ClassVar[Level] = "warning"


class Stall(BreakUp):
    step: ClassVar[str] = "ice run stalled"
    step_level: ClassVar[Level] = "critical"


class Release(BreakUp):
    step: ClassVar[str] = "ice jam released"
    step_level: ClassVar[Level] = "warning"
