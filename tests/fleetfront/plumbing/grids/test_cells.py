"""Numbers and times, a column at a time."""

from datetime import datetime, time, timedelta

import pytest

from fleetfront.plumbing.grids.header import Column
from fleetfront.plumbing.grids.sheet import Sheet
from fleetfront.plumbing.grids.table import Table
from fleetfront.plumbing.grids.times import read_ranges, read_times
from fleetfront.plumbing.grids.units import FUEL, MASS, TIME

COLUMNS = (
    Column("id"),
    Column("load_t", ("load",), MASS),
    Column("at_h", ("at",), TIME),
    Column("fuel_l_per_km", ("fuel", ""), FUEL),
)


def table(heading, cells, separator=",", **hints):
    rows = [["id", heading], *([f"P{number}", cell] for number, cell in enumerate(cells))]
    return Table(Sheet("t", "t", lambda: rows, separator=separator), COLUMNS, **hints)


@pytest.mark.parametrize(
    ("heading", "cells", "tonnes"),
    [
        ("load", ["1.234", "1e3", "+5", "-", "N/A", ".5"], [1.234, 1000, 5, None, None, 0.5]),
        ("load", ["12,5", "5,651", "1\xa0234,5"], [12.5, 5.651, 1234.5]),
        ("load", ["1,234.5", "2,000", "1'200"], [1234.5, 2000, 1200]),
        ("load", ["1.234,5", "2.000"], [1234.5, 2000]),
        ("load", ["(3)", "3-", "\u22123", "\uff11\uff12"], [-3, -3, -3, 12]),
        ("load", ["500 kg", "2t"], [0.5, 2]),
        ("Load (KG)", [1500, "250 kg"], [1.5, 0.25]),
        ("load in lbs", [1000], [0.45359237]),
    ],
)
def test_numbers(heading, cells, tonnes):
    loads = table(heading, cells)
    assert loads.numbers("load_t") == tonnes
    assert not loads.problems


@pytest.mark.parametrize(
    ("heading", "cell", "separator", "message"),
    [
        ("load", "1,234", ",", "--decimal"),
        ("load", "1.234", ";", "--decimal"),
        ("load (tons)", "3", ",", "short-ton"),
        ("load_t", "3 kg", ",", "the column is in t"),
        ("load", "3 pallets", ",", "in one of t, kg"),
        ("load", "=A1*2", None, "no saved value"),
        *(("load", bad, ",", "should be a number") for bad in ("NaN", "inf", "1e999", "#REF!")),
        *(("load", bad, ",", "should be a number") for bad in ("about 3", "3-4", "1 2", "1,2,3")),
        *(("load", bad, None, "should be a number") for bad in (True, datetime(2024, 5, 1))),
    ],
)
def test_doubtful_numbers_are_refused(heading, cell, separator, message):
    loads = table(heading, [cell], separator)
    assert loads.numbers("load_t") == [None]
    assert loads.problems[0].startswith(f"row 2: {heading} is ")
    assert message in loads.problems[0]


@pytest.mark.parametrize(("mark", "tonnes"), [("point", 1234), ("comma", 1.234)])
def test_the_decimal_option_settles_a_comma(mark, tonnes):
    assert table("load", ["1,234"], decimal=mark).numbers("load_t") == [tonnes]


@pytest.mark.parametrize(
    ("heading", "cell", "units", "rate"),
    [
        ("Fuel (l/100km)", 28, {}, 0.28),
        ("km/l", 4, {}, 0.25),
        ("MPG (US)", 10, {}, 0.2352146),
        ("mpg", 10, {"fuel_l_per_km": "mpg-uk"}, 0.2824809),
        ("mpg", 10, {}, None),
        ("km/l", 0, {}, None),
    ],
)
def test_fuel_units(heading, cell, units, rate):
    fuel = table(heading, [cell], units=units)
    assert fuel.numbers("fuel_l_per_km") == [pytest.approx(rate)]
    assert bool(fuel.problems) == (rate is None)


@pytest.mark.parametrize(
    ("heading", "cells", "units", "hours"),
    [
        ("at", ["8", "8:30", "8:30 PM", "12:15 am", "12 p.m."], {}, [8, 8.5, 20.5, 0.25, 12]),
        ("at", ["8h30", "10:60", "26:00", "noon", "8.30 pm"], {}, [8.5, 11, 26, 12, 20.5]),
        ("at", [time(9, 15), timedelta(hours=25), datetime(1900, 1, 1)], {}, [9.25, 25, 24]),
        ("at", [datetime(2024, 5, 1, 22), "2024-05-02 02:00:00"], {}, [22, 26]),
        ("at", ["01/02/2024 22:00", "02/02/2024 2:00 AM"], {}, [22, 26]),
        ("at", ["02/01/2024 22:00", "02/02/2024 02:00"], {}, [22, 26]),
        ("at (minutes)", [510], {}, [8.5]),
        ("at_h", [0.375, 17], {}, [0.375, 17]),
        ("at", [0.375], {"at_h": "h"}, [0.375]),
        ("at", [0.375], {"at_h": "day"}, [9]),
        ("at_h", [0.375], {"at_h": "day"}, [9]),
        ("at", [45356.375, 45357.125], {"at_h": "day"}, [9, 27]),
    ],
)
def test_times(heading, cells, units, hours):
    times = table(heading, cells, units=units)
    assert read_times(times, "at_h") == [hours]
    assert not times.problems


@pytest.mark.parametrize(
    ("heading", "cells", "message"),
    [
        ("at", ["0.375", "17"], "--unit time"),
        ("at_h", [0.375, 0.5], "--unit time"),
        ("at_h", [45356.375], "--unit time"),
        ("at", ["0830"], "--unit time"),
        ("at", ["8.30", "12.45"], "hours and minutes"),
        ("at", ["8:75"], "no such time"),
        ("at", ["13:00 PM"], "no such time"),
        ("at", ["morning"], "write a time like"),
        ("at", ["2024-05-01 08:00", "2024-05-09 08:00"], "one day"),
        ("at", ["2024-05-01T08:00Z", "2024-05-01T08:00+02:00"], "local time"),
    ],
)
def test_doubtful_times_are_refused(heading, cells, message):
    times = table(heading, cells)
    read_times(times, "at_h")
    assert message in times.problems[0]


def test_a_window_in_one_cell():
    windows = table("at", ["13:00-14:30", "8 to 12", "9 AM \u2013 5 PM", "-", "1-5 PM"])
    assert read_ranges(windows, "at_h") == [[13, 8, 9, None, None], [14.5, 12, 17, None, None]]
    assert windows.problems == ["row 6: at is '1-5 PM': say AM or PM at both ends"]
