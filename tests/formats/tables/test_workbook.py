import io
import zipfile
from datetime import date, datetime, time

import pytest
from openpyxl import Workbook

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.listing import read_file
from cryogauge.formats.tables.table import read_table

ROWS = [["Lake"], [], ["Date", "Time", "ice_cm", "Note"], [date(2024, 1, 2), time(9, 30), 1.234]]


def workbook(change=lambda book: None, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def repacked(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        parts = {part: old.read(part) for part in old.namelist()}
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for part, data in parts.items():
            new.writestr(part, change(data) if part.endswith(name) else data)
    return file.getvalue()


def shown(path, **options):
    return "".join(read_file(path, **options).csv()).split("\n")[1:-1]


def test_a_sheet_is_a_table_whatever_the_file_is_called(saved):
    typed = ["13.01.2024", "10:00", "0,5", "two\nlines"]
    path = saved(workbook(Notes=[["Read me"]], Book=[*ROWS, typed]))
    assert shown(path) == [
        "2024-01-02T09:30:00,ice_cm,1.234,cm,",
        "2024-01-13T10:00:00,ice_cm,0.5,cm,",
    ]
    table = read_table(path, ["date"])
    assert (table.numbers("ice_cm").tolist(), table.line(1)) == ([1.234, 0.5], 5)


def test_percentages_and_the_other_calendar_read_as_they_show(saved):
    def change(book):
        book.epoch = datetime.fromisoformat("1904-01-01")
        book["Book"]["B2"].number_format = "0%"

    path = saved(workbook(change, Book=[["date", "RH"], [date(2024, 1, 2), 0.57]]))
    assert shown(path) == ["2024-01-02T00:00:00,RH,57.0,%,"]


def test_of_two_tables_one_must_be_chosen(saved):
    path = saved(workbook(North=ROWS, South=[["date", "x"], [date(2024, 1, 2), 5]]))
    with pytest.raises(InputError, match=r"'North', 'South'.*--sheet"):
        shown(path)
    assert shown(path, sheet="south") == ["2024-01-02T00:00:00,x,5.0,,"]


def test_formulas_without_results_are_reported(saved):
    with pytest.warns(InputWarning, match="formulas without results"):
        shown(saved(workbook(Book=[*ROWS, [date(2024, 1, 3), time(9), "=C4*2"]])))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("sheet2.xml", lambda data: data + b" " * 5_000_000, "unpacks to over 200 times"),
        ("sheet2.xml", lambda data: b'<!DOCTYPE a [<!ENTITY b "c">]>' + data, "entities"),
        ("sheet2.xml", lambda data: data[:-60], "cut short"),
        ("sheet2.xml", lambda data: data.replace(b"<sheetData>", b"<a>" * 99), "nested"),
        ("sheet2.xml", lambda data: data.replace(b'r="C4"', b'r="XFD4"'), "over 2000 columns"),
        ("workbook.xml", lambda data: data.replace(b'sheetId="1"', b""), "damaged workbook"),
    ],
)
def test_a_hostile_or_damaged_workbook_is_refused(saved, name, change, message):
    with pytest.raises(InputError, match=message):
        shown(saved(repacked(workbook(Book=ROWS), name, change)))
