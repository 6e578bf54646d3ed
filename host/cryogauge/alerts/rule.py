"""What every alert rule has, and what it says of the evidence."""

from collections.abc import Collection, Iterable, Sequence
from typing import ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from cryogauge.alerts.evidence import Evidence
from cryogauge.core.settings import Channel, Settings
from cryogauge.core.units import amount

Level = Literal["advisory", "warning", "critical"]
LEVELS: tuple[Level, ...] = ("advisory", "warning", "critical")


class Verdict(NamedTuple):
    """At `time_s` the limit was breached, or surely was not. A rule that cannot tell gives none."""

    time_s: int
    breached: bool
    message: str = ""
    value: float | None = None
    excess: float = 0.0
    brief: str = ""  # The value and the limit, for an SMS.
    about_s: int | None = None  # The time of what it rests on, if that is not `time_s`.
    too_short: bool = False  # It has not lasted long enough to raise an alert.


class Rule(Settings):
    """A kind of rule gives `describe` and `verdicts`."""

    # Whether it watches what is measured, rather than what is forecast.
    measured: ClassVar[bool] = True
    # Whether the archive keeps the past of what it watches.
    replayable: ClassVar[bool] = True
    # Whether a notice adds which way its channel is moving.
    shows_trend: ClassVar[bool] = False
    # Whether a notice puts its channel's name before the brief.
    labelled: ClassVar[bool] = True

    kind: str
    name: str | None = Field(None, min_length=1, max_length=100, description="In your own words.")
    level: Level = "warning"
    enabled: bool = True

    def describe(self) -> str:
        raise NotImplementedError

    def verdicts(self, evidence: Evidence) -> Iterable[Verdict]:
        raise NotImplementedError

    def findings(self, evidence: Evidence) -> list[Verdict]:
        """The verdicts that count, in order. Where two records share a time, the worse one does."""
        ranked = sorted(self.verdicts(evidence), key=lambda v: (v.time_s, v.breached, v.excess))
        return list({verdict.time_s: verdict for verdict in ranked}.values())

    def replay(self, evidence: Evidence) -> Iterable[Verdict]:
        """What it would have found from `since_s` to `now_s`. Rules of the clock must say."""
        return self.findings(evidence)

    def steps(self) -> Sequence["Rule"]:
        """The rules that its table in the file sets up."""
        return [self]

    def parts(self, evidence: Evidence, open_keys: Collection[str]) -> Sequence["Rule"]:
        """The rules that this one stands for, each of which has an alert of its own."""
        return [self]

    def channels(self) -> dict[str, str]:
        """The measured channels that it cannot do without, by the setting that names each."""
        return {"channel": self.subject} if self.measured and self.subject else {}

    def neighbours(self) -> dict[str, str]:
        """The other stations whose `subject` it reads, by the setting that names each."""
        return {}

    @property
    def reach_s(self) -> int | None:
        """If it watches a rate: samples that are further apart than this show none."""
        return None

    @property
    def lull_s(self) -> int | None:
        """A breach after so long without one is a new event, even if its alert is still open."""
        return self.reach_s

    @property
    def subject(self) -> str | None:
        """The channel that it watches."""
        return getattr(self, "channel", None)

    @property
    def title(self) -> str:
        return self.name or self.describe()

    @property
    def key(self) -> str:
        """Ties an open alert to its rule through edits of the file. Stored: never change it."""
        return f"{self.kind}|{self.level}|{self.identity()}"

    def identity(self) -> str:
        """What tells this rule from others of its kind and level."""
        return ""


class NewsRule(Rule):
    """It reads days of samples, which are too many for every tick of the clock."""

    def findings(self, evidence: Evidence) -> list[Verdict]:
        return super().findings(evidence) if evidence.has_news else []


class LimitRule(Rule):
    """A rule on one side of a limit."""

    channel: Channel
    below: float | None = None
    above: float | None = None

    @model_validator(mode="after")
    def _has_one_limit(self) -> Self:
        if (self.below is None) == (self.above is None):
            raise ValueError("it needs one limit. Give either `below` or `above`")
        return self

    @property
    def side(self) -> str:
        return "above" if self.below is None else "below"

    @property
    def limit(self) -> float:
        return float(getattr(self, self.side))

    @property
    def limit_text(self) -> str:
        return f"{self.side} {amount(self.limit, self.channel)}"

    def identity(self) -> str:
        return f"{self.channel}|{self.side}|{self.limit}"
