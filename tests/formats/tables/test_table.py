import warnings
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.tables import table as table_module
from cryogauge.formats.tables.table import parse_table

CLEAN = "date,ice_cm\n2024-01-14,31.5\n2024-01-15,32\n"
READINGS = [(date(2024, 1, 14), 31.5), (date(2024, 1, 15), 32)]


def read(text):
    table = parse_table(text, "f.csv", ["date", "ice_cm"])
    return list(zip(table.dates("date"), table.numbers("ice_cm"), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , ").replace("\n", ",\n\n,,\n"),
        CLEAN.replace("ice_cm", '"Ice\n(cm)"').replace("date", " DATE"),
        CLEAN.replace("ice_cm", "Ice\nyyyy-mm-dd,cm"),
        CLEAN.replace("31.5", '"31,5"'),
        'sep=,\n"Ice date ice_cm\nDate:,2024-02-01\n\n' + CLEAN,
        "Table of date and ice_cm for the lake\n" + CLEAN,
        f"```csv\n{CLEAN}# checked\nNA,NA\n```",
        CLEAN.replace("31.5\n", "31.5\ndate,ice_cm\n"),
        'note,ice_cm,date\n"wet,\nsoft",31.5,2024-01-14\n4" auger,32,2024-01-15',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    assert read(text) == READINGS


@pytest.mark.parametrize("end", ["Total,63.5", "Source: field book", "#2024-01-16,33"])
def test_what_is_left_out_is_reported(end):
    with pytest.warns(InputWarning, match="line 4: left out"):
        assert read(CLEAN + end) == READINGS


def test_short_rows_and_two_digit_years_are_reported():
    with pytest.warns(InputWarning, match="line 4: has fewer cells"):
        read(CLEAN + "2024-01-16")
    with pytest.warns(InputWarning, match="two-digit years, read as 1999-01-14"):
        read("date,ice_cm\n14/01/99,3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("2024-01-14,31.5", "line 1: found no header"),
        (CLEAN.replace("31.5", "31,5"), "line 2: has 3 cells"),
        ("title\n\n" + CLEAN.replace("32", "thin"), "line 5: ice_cm 'thin' is not a number"),
        (CLEAN.replace("2024-01-15", ""), "line 3: date is empty"),
        (CLEAN.replace("31.5\n", "31.5\nsecond lake,\n"), "line 3: date 'second lake'"),
        (CLEAN.replace("ice_cm", "ice_in"), "no column ice_cm, only 'date', 'ice_in'"),
        (CLEAN.replace("ice_cm", "ice_cm\n,inches"), "has the unit 'inches'"),
        ("date,ice_cm,ICE_CM\n2024-01-14,1,2", "2 columns named ice_cm"),
        ('date,ice_cm,note\n2024-01-14,1,"wet\n2024-01-15,2,dry\n', "line 2: has a quotation"),
        (CLEAN + "9" * 100_001, "line 4: is longer than"),
        ("date,ice_cm" + ",x" * 2000, "over 2000 columns"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_table_is_refused_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_too_many_rows_are_refused(monkeypatch):
    monkeypatch.setattr(table_module, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="line 3: is past the limit"):
        read(CLEAN)


@settings(derandomize=True, max_examples=300)
@given(st.integers(0, len(CLEAN)), st.text(',;"\n\t #-/.:019eTz²'))
def test_any_damage_gives_rows_or_a_message(place, damage):
    warnings.simplefilter("ignore", InputWarning)
    try:
        assert len(read(CLEAN[:place] + damage + CLEAN[place:])) <= 2 + damage.count("\n")
    except InputError as error:
        assert str(error).startswith("f.csv, line ")
