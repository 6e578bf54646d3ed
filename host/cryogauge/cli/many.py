"""What the commands that take many stations share."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from cryogauge.core.errors import InputError

if TYPE_CHECKING:
    from cryogauge.service.forecasting.many import Outcome

Result = TypeVar("Result")


def check_choice(names: list[str] | None, every: bool, what: str) -> None:
    if bool(names) == every:
        raise InputError(f"Give either a {what}, or several, or --all.")


def results_of(outcomes: "Iterable[Outcome[Result]]") -> Iterator[tuple[str, Result]]:
    """Each failure is printed as it comes, and they are counted once the others are done."""
    done = failed = 0
    for one in outcomes:
        if one.result is None:
            failed += 1
            print(f"{one.name} failed: {one.failure}", file=sys.stderr)
        else:
            done += 1
            yield one.name, one.result
    if failed:
        raise InputError(f"{failed} of {failed + done} failed, for the reasons above.")
