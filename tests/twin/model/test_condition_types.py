import math
from datetime import UTC, datetime, time

import pytest

from twin import Failures, InputError, Line, Machine, Standby, Stop, Tariff, Variability


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (Variability, ["normal", 0.1], "variability.distribution is 'normal'"),
        (Variability, ["gamma"], "variability.cv is missing"),
        (Variability, ["gamma", -0.1], "variability.cv .* is -0.1"),
        (Variability, ["uniform", 0.6], "variability.cv .* at most 0.577"),
        (Variability, ["exponential", 0.5], "variability.cv is always 1"),
        (Failures, [0, 1], "failures.mtbf is 0"),
        (Failures, [10, -1], "failures.mttr is -1"),
        (Failures, [math.nan, 1], "failures.mtbf is nan"),
        (Standby, [-1], "standby.after is -1"),
        (Standby, [None], "standby.after is None"),
        (Standby, [1, 0, 2, -6], "standby.wake_power is -6"),
        (Stop, [270, 240], "from 270 to 240 does not end after it begins"),
        (Stop, [5, 5], "does not end after it begins"),
        (Stop, ["2026-03-02 12:00", "2026-03-01 13:00"], "does not end after it begins"),
        (Stop, [-1, 5], "stops.from is -1"),
        (Stop, ["12:00", 800], "mixes two kinds of time"),
        (Stop, ["noon", "13:00"], "stops.from is 'noon'"),
        (Stop, [0, 10, 10], "never ends"),
        (Stop, ["12:00", "13:00", 60], "takes no `every`"),
        (Tariff, [{}], "must give a price for each time"),
        (Tariff, [{"25:00": 1}], "tariff.prices has '25:00'"),
        (Tariff, [{"7:00": 1, "07:00": 2}], "two prices from 07:00"),
        (Tariff, [{"07:00": None}], "must be a number"),
        (Tariff, [{"2026-03-02 06:00": 1}], "needs a price and a later time"),
        (Tariff, [{"2026-03-02 06:00": 1, "2026-03-02 07:00Z": 1}], "with and without an offset"),
        (Tariff, [0.1, -12], "tariff.peak_charge is -12"),
        (Tariff, [0.1, 0, -1], "tariff.co2 is -1"),
    ],
)
def test_bad_conditions(kind, arguments, message):
    with pytest.raises(InputError, match=message):
        kind(*arguments)


@pytest.mark.parametrize(
    ("key", "value"),
    [("blocked_power", -1), ("down_power", "low"), ("failures", (9, 1)), ("stops", [(1, 2)]), ("standby", 5)],
)
def test_a_machine_names_its_bad_condition(key, value):
    with pytest.raises(InputError, match=f"^{key} is"):
        Machine("Mill", **{key: value})


def test_daily_prices_are_sorted_and_may_be_negative():
    assert Tariff({"10pm": -0.1, "7:30": 0.3}).prices == ((time(7, 30), 0.3), (time(22), -0.1))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2026-03-02", datetime(2026, 3, 2)),
        ("2026-03-02T06:00:30", datetime(2026, 3, 2, 6, 0, 30)),
        ("02.03.2026 6:00", datetime(2026, 3, 2, 6)),
        ("3/25/2026 6 pm", datetime(2026, 3, 25, 18)),
        ("2026-03-02 24:00", datetime(2026, 3, 3)),
        ("2026-03-02 06:00-05:00", datetime(2026, 3, 2, 11, tzinfo=UTC)),
        ("2026-07-01 06:00 Europe/Berlin", datetime(2026, 7, 1, 4, tzinfo=UTC)),
        ("2026-10-25 02:30 CEST", datetime(2026, 10, 25, 0, 30, tzinfo=UTC)),
        ("2026-10-25 02:30 CET", datetime(2026, 10, 25, 1, 30, tzinfo=UTC)),
    ],
)
def test_ways_to_write_a_start(text, expected):
    start = Line([[1]], start=text).start
    assert (start.astimezone(UTC) if start.tzinfo else start) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("06:00", "must be a date and time"),
        ("02/03/2026", "can be read in two ways"),
        ("2026-02-30", "no such date"),
        ("2026-03-02 24:30", "no such time"),
        ("2026-03-29 02:30 Europe/Berlin", "the clocks skip that time"),
        ("2026-03-02 06:00 Europe/Berln", "did you mean 'Europe/Berlin'"),
        ("0026-03-02", "the year must be"),
    ],
)
def test_bad_starts(text, message):
    with pytest.raises(InputError, match=f"^start is .*{message}"):
        Line([[1]], start=text)
