from datetime import datetime

import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.formats.listing import FileValue, read_file

BOOK = "Datum;Eis (cm);Flag\n01.02.2024 09:30;31,5;e\n02.02.2024 09:30;-99;\n"


@pytest.mark.parametrize(("zone", "offset"), [(None, ""), ("Europe/Berlin", "+01:00")])
def test_the_values_are_those_of_the_csv(saved, zone, offset):
    listing = read_file(str(saved(BOOK)), zone=zone, date_order="dmy", missing="-99")
    time = f"2024-02-01T09:30:00{offset}"
    assert list(listing) == [FileValue(datetime.fromisoformat(time), "Eis (cm)", 31.5, "cm", "e")]
    assert "".join(listing.csv()).splitlines()[1:] == [f"{time},Eis (cm),31.5,cm,e"]


def test_a_file_with_no_values_says_so(saved):
    with pytest.warns(InputWarning, match="holds no values"):
        assert list(read_file(saved("date,ice_cm\n2024-01-14,\n"))) == []
