"""Lines, machines and schedules: an invalid one cannot be made, and a valid one cannot be changed."""

import math
import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from twin import Failures, InputError, Line, Machine, Schedule, Stop, Tariff, Units, simulate

TIMES = [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([], "no jobs"),
        ([[]], "has no times"),
        ("12", "must be a table"),
        ([1, 2], "must be a list"),
        (np.ones((2, 2, 2)), "must be a table"),
        ([[1, 2], [3]], "job '2' has 1 time, but the line has 2 machines"),
        ([[1, 2], [3, -4]], "job '2' on M2 is -4, but must be 0 or more"),
        ([[1, math.nan]], "is nan"),
        ([[math.inf]], "is inf"),
        ([[10**400]], "must be at most"),
        ([[1, "2"]], "is '2', but must be a number"),
        ([[1, None]], "is None"),
        ([[True]], "is True"),
        ([range(1001)] * 1000, "1,001,000 operations, but the limit is 1,000,000"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(InputError, match=message):
        Line(times)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"buffers": -1}, "buffers has -1"),
        ({"buffers": 1.5}, "buffers has 1.5"),
        ({"buffers": True}, "buffers has True"),
        ({"buffers": "many"}, "buffers has 'many'"),
        ({"buffers": [1, 1]}, "buffers has 2 entries, but 2 machines have 1 gap"),
        ({"jobs": ["A"]}, "jobs has 1 entry"),
        ({"jobs": ["A", "A"]}, "job 'A' appears twice"),
        ({"jobs": ["A", " "]}, "empty name"),
        ({"jobs": ["A", "B\n"]}, "control character"),
        ({"machines": ["Saw", Machine("Saw")]}, "machine 'Saw' appears twice"),
        ({"machines": "AB"}, "must be a list"),
        ({"speeds": []}, "speeds has 0 entries"),
        ({"speeds": [1, 0]}, "speeds is 0, but must be above 0"),
        ({"power": [1]}, "power has 1 entry, but speeds has 3"),
        ({"power": [1, -2, 3]}, "power is -2"),
        ({"idle_power": -1}, "idle_power is -1"),
        ({"time_weight": 1.1}, "time_weight is 1.1, but must be at most 1"),
        ({"units": "min"}, "units is 'min'"),
        ({"tariff": 0.3}, "tariff is 0.3"),
        ({"tariff": Tariff(0.3)}, "tariff needs units and start"),
        ({"machines": ["A", Machine("B", stops=[Stop("12:00", "13:00")])]}, "stops: .* needs units and start"),
        ({"machines": ["A", Machine("B", failures=Failures(1e-9, 1))]}, "failures.mtbf is 1e-09 on B"),
    ],
)
def test_bad_lines(keys, message):
    with pytest.raises(InputError, match=message):
        Line(TIMES, **keys)
    if keys.keys().isdisjoint(["speeds", "power", "idle_power"]):
        with pytest.raises(InputError, match=message):
            replace(Line(TIMES), **keys)


@pytest.mark.parametrize(
    ("order", "gears", "message"),
    [
        ([0, 0], [[0, 0]] * 2, "each of 0 to 1 once"),
        ([1, 2], [[0, 0]] * 2, "each of 0 to 1 once"),
        ([0, 1.5], [[0, 0]] * 2, "order must be a list of whole numbers"),
        (["A", "B"], [[0, 0]] * 2, "order must be a list of whole numbers"),
        ([0, 1], [[0, 0]], "gears has 1 row"),
        ([0, 1], [[0, 0], [0]], "gears must be a table"),
        ([0, 1], [[0, 0], [0, -1]], "gears must be a table"),
        ([0, 1], [[0], [0]], "for 2 jobs on 1 machines, but the line has 2 on 2"),
        ([0, 1], [[0, 0], [3, 0]], "job '2' runs on M1 in gear 4, but M1 has 3 gears"),
    ],
)
def test_bad_schedules(order, gears, message):
    with pytest.raises(InputError, match=message):
        simulate(Line(TIMES), Schedule(order, gears))


def test_units_take_usual_spellings_only():
    assert Units("Minutes", "kw") == Units("min", "kW")
    with pytest.raises(InputError, match=r"units.power is 'mW'"):
        Units("min", "mW")


def test_the_defaults_are_the_papers():
    line = Line(TIMES)
    assert line.machines[1] == Machine("M2", (1, 1.2, 1.4), (4, 5.76, 7.84), 1)
    assert (line.jobs, line.buffers) == (("1", "2"), (1,))
    assert line.fitness(100, 10_000) == 3


@pytest.mark.parametrize("unlimited", [None, "unlimited", math.inf, [None]])
def test_ways_to_say_unlimited(unlimited):
    assert Line(TIMES, buffers=unlimited).buffers == (None,)


def test_a_line_and_a_schedule_keep_their_own_copies():
    times, order = np.array(TIMES, dtype=float), np.array([1, 0])
    line, schedule = Line(times), Schedule(order, np.zeros((2, 2)))
    times[0, 0] = order[0] = 9
    assert (line.times.tolist(), schedule.order.tolist()) == (TIMES, [1, 0])
    for array in (line.times, schedule.order, schedule.gears, simulate(line).departures):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = -1
    with pytest.raises(FrozenInstanceError):
        line.buffers = (-1,)


def test_lines_are_equal_by_value():
    line = Line(TIMES, units=Units("h", "kW"), start="2026-03-02 06:00Z", tariff=Tariff(0.2))
    assert {line, pickle.loads(pickle.dumps(line))} == {line}
    for change in ({"times": [[1, 2], [3, 5]]}, {"tariff": Tariff(0.3)}, {"start": "2026-03-02 07:00+01:00"}):
        assert replace(line, **change) != line


def test_undisturbed_drops_every_condition():
    plain = Line(TIMES, units=Units("h", "kW"))
    machines = [Machine("M1", failures=Failures(9, 1)), Machine("M2", blocked_power=3, stops=[Stop(1, 2)])]
    assert replace(plain, machines=machines, start="2026-03-02", tariff=Tariff(1)).undisturbed() == plain
    assert plain.undisturbed() is plain
