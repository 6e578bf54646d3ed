import os

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats import text
from cryogauge.formats.readers import open_dated, open_file
from cryogauge.formats.tables import lines

BOOK = "Date,Time,Ice (cm),Notes\n2024-01-14,09:30,31.5,clear\n2024-01-15,14:00,32,2 holes\n"
SHOWN = ["2024-01-14T09:30:00|Ice (cm)|31.5|cm|", "2024-01-15T14:00:00|Ice (cm)|32.0|cm|"]


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr(lines, "_PAGE_CHARACTERS", 40)
    monkeypatch.setattr(text, "_PIECE_BYTES", 22)


@pytest.mark.parametrize(
    "content",
    [
        BOOK,
        BOOK.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        "Field book,,,\nStart date,2024-01-01,,\nEnd date,2024-03-01,,\n,,,\n" + BOOK,
        "When,,Measured,\n" + BOOK,
        BOOK.replace("Notes\n", "Notes\nyyyy-mm-dd,hh:mm,cm,\n"),
        BOOK.replace("Date,Time", "Käynti,Kello").replace("2024-01-1", "2024/1/1"),
        BOOK.replace("2024-01-14", "14. Januar 2024").replace("2024-01-15", "15 janv. 2024"),
        BOOK.replace("09:30", "930").replace("14:00", "2 pm").replace("31.5", "31.5 cm"),
        BOOK.replace("Date", "Year,Month,Day").replace("-01-", ",1,"),
        BOOK.replace("Date", "year,doy").replace("-01-", ","),
        BOOK.replace("Time", "Hour,Minute").replace(":", ","),
        BOOK.replace("Date,Time", "#,stamp")
        .replace("\n2024-01-14,09:30", "\n1,20240114T0930")
        .replace("\n2024-01-15,14:00", "\n2,2024-01-15 14.00"),
        BOOK.replace("clear", '"wet,\nsoft\n\nand ""grey"" all the way down to the water"'),
        BOOK.replace("Ice (cm)", '"Ice (cm)"').replace(",", "   ").replace("2 holes", "-"),
    ],
    ids=range(14),
)
@pytest.mark.parametrize("in_pieces", [False, True])
def test_a_field_book_reads_the_same_however_it_was_kept(shown, content, in_pieces, request):
    if in_pieces:
        request.getfixturevalue("small_pages")
    assert shown(content) == SHOWN


def test_series_in_rows_keep_their_stations_units_and_flags(shown):
    assert shown(
        "site,date,variable,value,unit,flag\n"
        "A,2024-01-14,ice,30,cm,E\nB,2024-01-14,ice,12,in,\nA,2024-01-14,=snow,4,cm,\n"
    ) == [
        "2024-01-14T00:00:00|ice (unit cm, site A)|30.0|cm|E",
        "2024-01-14T00:00:00|ice (unit in, site B)|12.0|in|",
        "2024-01-14T00:00:00|'=snow|4.0|cm|",
    ]


def test_namesakes_and_flags_in_columns(shown):
    assert shown("date,T,T,ice_cm,Ice flag,shortwave_in\n2024-01-14,1,2,3,est,4\n") == [
        "2024-01-14T00:00:00|T|1.0||",
        "2024-01-14T00:00:00|T (2)|2.0||",
        "2024-01-14T00:00:00|ice_cm|3.0|cm|est",
        "2024-01-14T00:00:00|shortwave_in|4.0||",
    ]


@pytest.mark.parametrize(
    ("content", "message", "flags", "row"),
    [
        (
            "date,x\n01/02/2024,1\n02/02/2024,1\n",
            "line 2: .*--date-order",
            {"date_order": "dmy"},
            "02-01T00:00:00|x|1.0",
        ),
        (
            "date;x\n2024-02-01;1,234\n",
            "line 2: .*--decimal",
            {"decimal": "comma"},
            "02-01T00:00:00|x|1.234",
        ),
        (
            "date,x\n2024-02-01,1\n2024-02-02,open\n",
            "line 3: .*--missing",
            {"missing": ["Open"]},
            "02-01T00:00:00|x|1.0",
        ),
        (
            "from,to,x\n2024-02-01,2024-02-03,1\n",
            "line 1: .*--time-column",
            {"time_column": "TO"},
            "02-03T00:00:00|x|1.0",
        ),
        (
            "t,x\n2024-02-01 01:00,1\n2024-02-01 02:00Z,1\n",
            "line 2: .*--zone",
            {"zone": "UTC-7"},
            "02-01T01:00:00-07:00|x|1.0",
        ),
    ],
    ids=range(5),
)
def test_what_is_unclear_names_the_flag_that_settles_it(shown, content, message, flags, row):
    with pytest.raises(InputError, match=message):
        shown(content)
    assert shown(content, **flags)[0] == f"2024-{row}||"


def test_the_last_row_can_settle_dates_and_numbers_and_kinds(shown, small_pages):
    rows = shown("date;x;y;who\n" + "01/02/2024;1,234;;\n" * 300 + "13/02/2024;0,5;7;Jo\n")
    assert rows[0] == "2024-02-01T00:00:00|x|1.234||"
    assert rows[-1] == "2024-02-13T00:00:00|y|7.0||"


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        ("13/02/2024;1", "02/14/2024;1", "line 302: date '02/14/2024' cannot have the day first"),
        ("2024-02-13;1.234", "2024-02-14;0,5", "line 302: x '0,5' has a decimal comma"),
        ("2024-02-13;1", "2023-02-29;1", "line 302: date '2023-02-29' is not a date"),
    ],
)
def test_a_late_contradiction_is_refused(shown, small_pages, first, last, message):
    with pytest.raises(InputError, match=message):
        shown("date;x\n" + f"{first}\n" * 300 + f"{last}\n")


@pytest.mark.parametrize(
    "days", [("04.08.21", "04.09.21"), ("08/04/21", "09/04/21"), ("21.04.08", "21.04.09")]
)
def test_steps_through_midnight_settle_the_order_and_say_so(shown, days):
    table = f"time,x\n{days[0]} 23:30,1\n{days[0]} 23:45,1\n{days[1]} 00:00,1\n"
    with pytest.warns(InputWarning, match="run on through midnight"):
        assert shown(table)[-1].startswith("2021-04-09T00:00")


def test_monthly_visits_are_not_taken_for_consecutive_days(shown):
    visits = [f"01/0{month}/2024 {hour}:00,1\n" for month in (1, 2, 3) for hour in (10, 14)]
    with pytest.raises(InputError, match="--date-order"):
        shown("time,x\n" + "".join(visits))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BOOK + "Mean,,31.75,\n", "line 4: left out the footer"),
        (BOOK.replace("32", "-9999"), "line 3: -9999 was read as a number.*--missing=-9999"),
        (BOOK.replace("14:00", ""), "line 3: has no time of day"),
        ("date,x,y\n2024-01-14,1,a\n2024-01-15,1,b\n2024-01-16,1,3\n", "left out the column 'y'"),
    ],
    ids=range(4),
)
def test_what_is_doubtful_is_reported_once(opened, content, message):
    with pytest.warns(InputWarning, match=message) as caught:
        file = opened(content)
        for _ in range(2):
            list(file.blocks())
    assert len(caught) == 1


def test_a_zone_comes_from_the_file_or_else_must_be_given(saved):
    assert open_dated(saved("time_utc,x\n1970-01-01 00:01,1\n")).states_zone
    (block,) = open_dated(saved("time,x\n1700000000,1\n")).blocks()
    assert block.times_s.tolist() == [1_700_000_000]
    with pytest.raises(InputError, match="--zone"):
        open_dated(saved(BOOK))


def test_a_named_encoding_is_used(shown):
    assert "|Лёд|" in shown("date,Лёд\n2024-01-14,1\n".encode("cp1251"), encoding="cp1251")[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("2024-01-14,31.5\n2024-01-15,32\n", "line 1: is not a format that cryogauge reads"),
        ("date,who\n2024-01-14,Jo\n", "no column of numbers"),
        (BOOK + "9" * 100_001, "line 4: is longer than"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary data"),
    ],
    ids=range(5),
)
def test_what_is_no_table_is_refused(shown, content, message):
    with pytest.raises(InputError, match=message):
        shown(content)


def test_a_file_past_the_limit_is_refused_unread(saved, monkeypatch):
    monkeypatch.setattr(text, "MAX_STREAMED_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        open_file(saved(BOOK))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="is a pipe"):
        open_file(tmp_path / "pipe")


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("date,river,hole\n2024-01-14,1.5,2\n", ["river|1.5||"]),
        ('date,Ice\n2024-01-14,12"\n', ['Ice|12.0|"|']),
        (
            "date,Ice,Unit\n2024-01-14,30,cm\n2024-01-14,12,in\n",
            ["Ice (unit cm)|30.0|cm|", "Ice (unit in)|12.0|in|"],
        ),
        (
            "date,variable,depth,value\n2024-01-14,T,1,0.5\n2024-01-14,T,5,4\n",
            ["T (depth 1)|0.5||", "T (depth 5)|4.0||"],
        ),
        ("time,station,ice,ice_flag,snow\n2024-01-14,A,30,1,4\n", ["ice|30.0||1", "snow|4.0||"]),
        ("time,station,channel,value,unit,flag\n2024-01-14,A,ice,30,cm,E\n", ["ice|30.0|cm|E"]),
        ("date,x,notes\n2024-01-14,-99.9,near SNOTEL 12: fine\n", ["x|-99.9||"]),
    ],
    ids=range(7),
)
def test_no_series_is_lost_or_mixed_by_a_likeness(shown, content, rows):
    assert shown(content) == [f"2024-01-14T00:00:00|{row}" for row in rows]


def test_a_column_of_zones_dates_its_rows(shown):
    assert shown("date,time,TZ,x\n2024-01-14,06:00,MST,1\n") == [
        "2024-01-14T06:00:00-07:00|x|1.0||"
    ]


def test_a_second_header_in_other_units_is_refused(shown):
    with pytest.raises(InputError, match="line 4: has a second header"):
        shown(BOOK + BOOK.replace("(cm)", "(in)"))


def test_flags_and_reasons_of_our_own_export_come_back(meanings):
    wide = "time,station,ice_cm,ice_cm_flag,ice_cm_reason\n" + "".join(
        f"2024-01-14T00:00:00Z,weir,{cells}\n" for cells in ("30.0,3,'=odd", ",9,", ",,")
    )
    assert meanings(wide) == [(30, 3, ("=odd",)), (None, 9, ())]
