"""The example that ends each method's help, for the tests and the benchmark that run them all."""

import pkgutil
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cryogauge.core.us_units import us_unit
from cryogauge.models.method import arguments_of
from cryogauge.service.calculating.registry import METHODS

FILES = Path(__file__).parents[1] / "tests" / "fixtures" / "calc"


def method_named(name: str) -> Callable[..., Any]:
    method: Callable[..., Any] = pkgutil.resolve_name(METHODS[name])
    return method


def example_words(name: str) -> list[str]:
    """What follows `cryogauge calc NAME` in its first example."""
    example = (method_named(name).__doc__ or "").partition(f"Example: cryogauge calc {name} ")[2]
    return shlex.split(example.partition("\n\n")[0].replace("\\\n", " "))


def example_arguments(name: str) -> dict[str, Any]:
    """In metric units, with the path of each table."""
    words, found = example_words(name), {}
    arguments = arguments_of(method_named(name))
    if not words[0].startswith("--"):
        words.insert(0, arguments[0].flag)
    following = dict(zip(words, [*words[1:], ""], strict=True))
    for one in arguments:
        us = us_unit(one.name)
        if us and (word := following.get(f"--{us.name.replace('_', '-')}")):
            found[one.name] = us.to_metric(float(word))
        elif one.flag in following:
            read: Any = FILES.joinpath if one.is_table else one.kind if one.kind is float else str
            found[one.name] = one.kind is bool or read(following[one.flag])
    return found
