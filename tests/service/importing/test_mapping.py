import pytest

from cryogauge.core.errors import InputError
from tests.support.host import at
from tests.support.imported import hourly, mapping, take, undo


@pytest.fixture
def gauge(make_gauge):
    return make_gauge('timezone = "America/Edmonton"')


def test_a_field_book_needs_no_flag_and_its_days_are_the_stations(gauge):
    one = take(gauge, "Date,Ice thickness (in),Snow (cm),Crew\n2024-01-01,10,4,north\n")
    assert mapping(one) == {"Ice thickness (in)": "ice_cm", "Snow (cm)": "snow_cm"}
    assert [sample[:2] for sample in gauge.series("ice_cm")] == [(at(7), 25.4)]


@pytest.mark.parametrize(
    ("text", "choices", "message"),
    [
        ("date,Ice\n2024-01-20,10\n", {}, "'Ice' has no unit. Give --unit \"Ice=UNIT\""),
        ("date,Ice,snow_cm\n2024-01-20,10,1\n", {}, "'Ice' has no unit"),
        ("date,Tjocklek\n2024-01-20,10\n", {}, 'Give --unit "Tjocklek=UNIT"'),
        ("date,A\n2024-01-20,10\n", {"map": ["A=ice_cm"]}, "'A' has no unit"),
        ("date,ice_cm\n2024-01-20,10\n", {"map": ["ice_cm=air_temp_c"]}, "holds a temperature"),
        ("date,ice_cm\n2024-01-20,10\n", {"map": ["ice_cm=Ice!"]}, "cannot be a channel"),
        ("date,ice_cm\n2024-01-20,10\n", {"unit": ["ice_cm=ells"]}, "not a known unit"),
        ("date,ice_cm\n2024-01-20,10\n", {"unit": ["cm"]}, 'Write it as "Ice=cm"'),
        ("date,ice_cm\n2024-01-20,10\n", {"skip": ["ice_cn"]}, "Did you mean 'ice_cm'"),
        ("time,ice_cm\n2024-01-20 10:00,10\n", {}, "Give --zone"),
        ("date,ice_cm\n2024-01-20,9\n2124-01-21,10\n", {}, "line 3: 2124-01-21 .* in the future"),
    ],
)
def test_what_is_unclear_is_refused_with_the_flag_that_settles_it(gauge, text, choices, message):
    with pytest.raises(InputError, match=message):
        take(gauge, text, **choices)
    assert gauge.archive.series.channels(gauge.id) == []


def test_a_table_of_too_many_channels_is_refused(gauge):
    with pytest.raises(InputError, match="over 500 channels"):
        take(gauge, hourly(",".join(f"t{n}_c" for n in range(501)), {0: ",".join("1" * 501)}))


def test_a_dry_run_gives_every_problem_beside_the_columns(gauge):
    one = take(gauge, "time,Ice,snow_cm\n2024-01-20 10:00,10,1\n", dry_run=True)
    assert mapping(one) == {"Ice": "ice_cm", "snow_cm": "snow_cm"}
    assert ["--unit" in one.problems[0], "--zone" in one.problems[1]] == [True, True]


def test_a_column_that_says_nothing_of_itself_is_left_out_with_a_warning(gauge):
    one = take(gauge, "date,ice_cm,Tilt\n2024-01-20,10,3\n")
    assert mapping(one) == {"ice_cm": "ice_cm", "Tilt": None}
    assert "'Tilt' has no unit, so it is left out" in one.warnings[0]
    take(gauge, "date,ice_cm,Tilt\n2024-01-20,10,3\n", unit=["Tilt=none"])
    assert gauge.values("tilt") == [3]


@pytest.mark.parametrize("name", ["Turbidity", "Sediment", "Frost depth"])
def test_a_column_that_no_model_reads_does_not_hold_up_a_file_for_its_unit(gauge, name):
    one = take(gauge, f"date,ice_cm,{name}\n2024-01-20,10,3\n")
    assert mapping(one) == {"ice_cm": "ice_cm", name: None}
    assert "so it is left out" in one.warnings[0]


def test_of_two_columns_that_could_be_one_channel_neither_is_chosen(gauge):
    one = take(gauge, hourly("AirTC (C),Air temperature (C)", {0: "1,2"}))
    assert list(mapping(one).values()) == ["airtc_c", "air_temperature_c"]
    assert "could be air_temp_c" in one.warnings[0]


def test_what_was_settled_is_remembered_until_it_is_undone(gauge):
    choices = {"zone": "UTC-7", "date_order": "dmy", "missing": ["-1"], "skip": ["x_cm"]}
    choices |= {"map": ["T=water_temp_c"], "unit": ["T=F"]}
    first = take(gauge, "time,T,x_cm\n02/01/2024 00:00,41,1\n", **choices)
    later = "time,T,x_cm\n03/01/2024 00:00,50,1\n04/01/2024 00:00,-1,1\n"
    second = take(gauge, later)
    assert mapping(second) == {"T": "water_temp_c", "x_cm": None}
    assert [one[:2] for one in gauge.series("water_temp_c")] == [(at(31), 5), (at(55), 10)]
    undo(gauge, second), undo(gauge, first)
    with pytest.raises(InputError, match="--date-order"):
        take(gauge, later)


def test_it_is_remembered_for_that_station_and_those_columns_alone(gauge, make_gauge):
    take(gauge, "time,ice_cm\n2024-01-20 10:00,10\n", zone="UTC")
    for other, name in ((make_gauge(name="lake"), "ice_cm"), (gauge, "snow_cm")):
        with pytest.raises(InputError, match="--zone"):
            take(other, f"time,{name}\n2024-01-21 10:00,10\n")


def test_a_logger_whose_unit_was_changed_keeps_its_channel_and_not_its_unit(gauge):
    def dump(serial, unit, hour):
        head = f'"TOA5","s","CR300","{serial}","1","p","1","t"\n"TIMESTAMP","RECORD","T"\n'
        return head + f'"TS","RN","{unit}"\n"","","Smp"\n"2024-01-20 {hour}:00:00",1,14\n'

    take(gauge, dump(1, "degC", 10), zone="UTC", map=["T=air_temp_c"])
    take(gauge, dump(1, "degF", 20))
    assert gauge.values("air_temp_c") == [14, -10]
    assert mapping(take(gauge, dump(2, "degC", 12), zone="UTC")) == {"T": "t_c"}


def test_millisiemens_are_no_speed(gauge):
    take(gauge, hourly("Cond (mS)", {0: 1.5}))
    assert [one.value for one in gauge.series("cond_us")] == [1500]
