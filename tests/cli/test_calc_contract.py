"""What every method must do. A new one inherits all of this from its line in the registry."""

import json
import math
import random
import shlex
import shutil
import warnings
from dataclasses import astuple

import pytest

from cryogauge import InputError, InputWarning, calc
from cryogauge.models.method import arguments_of
from cryogauge.service.calculating.registry import METHODS
from tests.support.commands import typed
from tools.calc_examples import FILES, example_arguments, example_words, method_named

__all__ = ["typed"]

pytestmark = pytest.mark.parametrize("name", METHODS)
IMPOSSIBLE = (math.nan, math.inf, -math.inf)


def example(name):
    """The method, its arguments, and the values that its example gives them."""
    method, given = method_named(name), example_arguments(name)
    for one in arguments_of(method):
        if one.is_table and one.name in given:
            given[one.name] = calc.read_rows(given[one.name], one.kind)
    return method, arguments_of(method), given


def called(method, given):
    """Any warning but ours, such as numpy's of an overflow, is a failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", InputWarning)
        result = method(**given)
    return [astuple(one) for one in (result if isinstance(result, list) else [result])]


def message_or_finite(method, given):
    try:
        rows = called(method, given)
    except InputError as error:
        assert len(str(error)) > 15
        return
    numbers = [value for row in rows for value in row if isinstance(value, float | complex)]
    assert all(map(math.isfinite, numbers)), given


def extremes(argument):
    if argument.kind is not float:
        return [False, True] if argument.kind is bool else argument.choices
    least, most = argument.quantity.least, argument.quantity.most
    assert math.isfinite(least) and math.isfinite(most), f"{argument.name} needs a range"
    return sorted({least, most, *(one for one in (0.0, 1e-300) if least < one < most)})


def test_its_example_runs_and_needs_no_column_that_its_help_lacks(name, typed, tmp_path):
    words = example_words(name)
    for file in (word for word in words if word.endswith(".csv")):
        shutil.copy(FILES / file, tmp_path)
    printed = typed(f"calc {name} {shlex.join(words)} --json")
    assert any(value not in (None, []) for value in json.loads(printed.out).values())
    assert "unknown column" not in printed.err


def test_rows_from_python_give_what_the_file_gives(name):
    method, arguments, given = example(name)
    tables = [one for one in arguments if one.is_table and one.name in given]
    as_lists = {one.name: [one.kind(*row) for row in given[one.name]] for one in tables}
    assert called(method, given | as_lists) == called(method, given)


def test_any_number_gives_a_message_or_a_finite_result(name):
    method, arguments, given = example(name)
    choices = {one.name: extremes(one) for one in arguments if not one.is_table}
    for one in (one for one in arguments if one.kind is float):
        for value in (*IMPOSSIBLE, one.quantity.least - 1, 2 * abs(one.quantity.most) + 1):
            with pytest.raises(InputError, match=one.name):
                called(method, given | {one.name: value})
    for key, values in choices.items():
        for value in values:
            message_or_finite(method, given | {key: value})
    draw = random.Random(name)
    for _ in range(10 * (len(choices) - 1)):
        several = draw.sample(sorted(choices), draw.randint(2, len(choices)))
        corner = {key: draw.choice(choices[key]) for key in several if choices[key]}
        message_or_finite(method, given | corner)


def test_any_table_gives_a_message_or_a_finite_result(name):
    method, arguments, given = example(name)
    for table in (one for one in arguments if one.is_table and one.name in given):
        rows = list(given[table.name])
        variants = [[], rows[:1], rows[:2], rows[::-1], rows[:1] * 12]
        for field in arguments_of(table.kind):
            for value in [*extremes(field), *[None] * field.may_be_none]:
                changed = [row._replace(**{field.name: value}) for row in rows]
                variants += [changed, rows[:-1] + changed[-1:]]
            for value in IMPOSSIBLE * (field.kind is float):
                wrong = [rows[0]._replace(**{field.name: value}), *rows[1:]]
                with pytest.raises(InputError, match=field.name):
                    called(method, given | {table.name: wrong})
        for variant in variants:
            message_or_finite(method, given | {table.name: variant})
