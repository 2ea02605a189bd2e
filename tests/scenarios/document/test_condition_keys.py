from datetime import datetime
from pathlib import Path

import pytest

from scenarios import load
from twin import Failures, Standby, Stop, Tariff, Variability

JOBS = "jobs: {A: [12, 30], B: [20, 9]}\n"
UNITS, START = "units: {time: min, power: kW}\n", "start: 2026-03-02 06:00\n"


@pytest.fixture
def line_of(tmp_path):
    def read(text):
        (tmp_path / "line.yaml").write_text(JOBS + UNITS + START + text)
        return load(tmp_path / "line.yaml").line

    return read


def test_a_machine_fills_up_from_the_defaults_or_turns_them_off(line_of):
    first, second = line_of(
        "failures: {mtbf: 400, mttr: 25}\nvariability: {cv: 0.1}\nstops: [{from: 240, to: 270}]\n"
        "standby: {after: 10, power: 0.2}\nblocked_power: 2\n"
        "machines:\n  - {failures: {mttr: 5}, variability: exponential, standby: {wake_time: 2}}\n"
        "  - {failures: null, stops: [], standby: off, blocked_power: 0}\n"
    ).machines
    assert (first.failures, second.failures) == (Failures(400, 5), None)
    assert (first.variability, second.variability) == (Variability("exponential"), Variability("lognormal", 0.1))
    assert (first.standby, second.standby) == (Standby(10, 0.2, 2), None)
    assert (first.stops, second.stops) == ((Stop(240, 270),), ())
    assert (first.blocked_power, second.blocked_power) == (2, 0)


@pytest.mark.parametrize(
    "stops", ["[{from: 12:00, to: 17:30}]", "12:00-17:30", "[[12:00, 17:30]]", "[12pm to 5:30 pm]"]
)
def test_ways_to_write_a_stop(line_of, stops):
    assert line_of(f"stops: {stops}").machines[0].stops == (Stop("12:00", "17:30"),)


def test_a_stop_on_one_date(line_of):
    (stop,) = line_of("stops: [{from: 2026-03-02 12:00, to: 2026-03-02 14:00}]").machines[0].stops
    assert (stop.start, stop.end) == (datetime(2026, 3, 2, 12), datetime(2026, 3, 2, 14))


@pytest.mark.parametrize(
    ("tariff", "expected"),
    [
        ("{prices: 0.25}", Tariff(0.25)),
        ("{prices: 80.5, per: MWh}", Tariff(0.0805)),
        ("{prices: {07:00: 0.31, 17:30: -0.1}, co2: 0.38}", Tariff({"07:00": 0.31, "17:30": -0.1}, co2=0.38)),
    ],
)
def test_ways_to_write_a_tariff(line_of, tariff, expected):
    assert line_of(f"tariff: {tariff}").tariff == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (START + "tariff: {prices: 0.2}", "3: tariff needs units; add `units:"),
        (UNITS + "tariff: {prices: 0.2}", "3: tariff needs start; add `start:"),
        (UNITS + START + "tariff:\n  prices: 0.2\n  peak_charge: -12", "6: tariff.peak_charge is -12"),
        (UNITS + START + "tariff:\n  prices: 0.2\n  co2: -1", "6: tariff.co2 is -1"),
        (UNITS + START + "tariff:\n  prices:\n    07:00: 0.2\n    25:00: 0.1", "7: tariff.prices has '25:00'"),
        (UNITS + START + "tariff: {price: 0.2}", "4: there is no key 'tariff.price'; did you mean 'prices'?"),
        ("failures: {mtbf: -400, mttr: 25}", "2: failures.mtbf is -400, but must be above 0"),
        ("failures:\n  mtbf: 400\n  mttr: -25", "4: failures.mttr is -25, but must be 0 or more"),
        ("failures: {mtbf: 400}", "2: failures.mttr is missing"),
        ("machines:\n  - Saw\n  - {name: Mill, failures: {mtbf: 0, mttr: 1}}", "4: machine 'Mill': failures.mtbf is 0"),
        ("stops:\n  - {from: 1, to: 2}\n  - {from: 270, to: 240}", "4: stops: the stop from 270 to 240 does not end"),
        ("stops: [{from: 240}]", "2: stops.1.to is missing"),
        ("stops: [{from: 12:00, to: 12:30}]", "2: stops: the stop from 12:00 to 12:30 needs units and start"),
        ("variability: {distribution: lognorml, cv: 0.1}", "2: variability.distribution is 'lognorml'; did you mean"),
        ("variability: {cv: -0.1}", "2: variability.cv of lognormal times is -0.1"),
        ("standby: {after: 10, power: -1}", "2: standby.power is -1"),
        ("blocked_power: -2", "2: blocked_power is -2"),
        ("start: tomorrow", "2: start is 'tomorrow'"),
    ],
)
def test_a_bad_key_is_named_with_its_line(flowtwin, text, message):
    Path("line.yaml").write_text(JOBS + text)
    status, out, err = flowtwin("simulate", "line.yaml", "--out", "results")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"Error: line.yaml:{message}")
    assert not Path("results").exists()
