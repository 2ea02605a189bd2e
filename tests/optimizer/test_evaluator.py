"""The scalar, batch and incremental evaluators against known answers, exact fractions and the twin."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer import evaluate, evaluate_many
from optimizer.evaluator import evaluate_by_insertion
from tests.support.known import each_rec11_row, each_timeline, rec11
from tests.support.reference import exact
from tests.support.strategies import lines, scheduled_lines
from twin import InputError, Line, Schedule, Units, compare, simulate


def assert_all_give(line, schedule, makespan, energy, **tolerance):
    for evaluation in (evaluate(line, schedule), *evaluate_many(line, [schedule])):
        assert (evaluation.makespan, evaluation.energy) == pytest.approx((makespan, energy), **tolerance)
    for position in range(len(line.jobs)):
        assert evaluate_by_insertion(line, schedule, position).makespan == pytest.approx(makespan, **tolerance)


@each_timeline
def test_known_timelines(known):
    assert_all_give(known.line, known.schedule, known.makespan, known.energy, rel=1e-12)
    assert evaluate(known.line, known.schedule).departures == pytest.approx(known.departures, abs=1e-9)


@each_rec11_row
@pytest.mark.usefixtures("shared_data")
def test_the_papers_rec11_order(buffers, gear, makespan, energy):
    assert_all_give(*rec11(buffers, gear), makespan, energy, abs=1e-6)


@settings(max_examples=150)
@given(scheduled_lines())
def test_evaluator_twin_and_exact_fractions_are_equal(case):
    truth, evaluation = exact(*case), evaluate(*case)
    assert_all_give(*case, truth.makespan, truth.energy, rel=1e-11)
    assert evaluation.departures == pytest.approx(np.array(truth.departures), rel=1e-12)
    assert compare(simulate(*case), evaluation) is None


@settings(max_examples=25)
@given(lines(), st.sampled_from([0, 1, 7, 8, 9, 16, 17, 33, 70]))
def test_no_schedule_of_a_batch_leaks_into_another(line, count):
    generator, gears = np.random.default_rng(count), [len(machine.speeds) for machine in line.machines]
    schedules = [
        Schedule(generator.permutation(len(line.jobs)), generator.integers(gears, size=line.times.shape))
        for _ in range(count)
    ]
    for schedule, evaluation in zip(schedules, evaluate_many(line, schedules), strict=True):
        assert (evaluation.makespan, evaluation.energy) == pytest.approx(exact(line, schedule)[:2], rel=1e-11)


def test_with_units_energy_is_in_kwh():
    line = Line([[30, 60]], speeds=[1], power=[10], units=Units("min", "kW"))
    assert_all_give(line, Schedule.listed(line), 90, 15, rel=1e-12)
    assert simulate(line).energy == pytest.approx(15)


def test_a_huge_buffer_is_an_unlimited_one():
    line = Line([[1, 5], [1, 1], [1, 1], [5, 1]], buffers=10**6)
    assert_all_give(line, Schedule.listed(line), 9, 64, rel=1e-12)


@pytest.mark.parametrize(
    "call",
    [evaluate, lambda line, schedule: evaluate_many(line, [schedule]), lambda *case: evaluate_by_insertion(*case, 0)],
    ids=["scalar", "batch", "incremental"],
)
@pytest.mark.parametrize(
    ("schedule", "fault"),
    [(Schedule([0], [[0, 3]]), "in gear 4, but M2 has 3 gears"), (Schedule([1, 0], [[0, 0]] * 2), "is for 2 jobs")],
)
def test_a_schedule_that_does_not_fit_never_reaches_a_kernel(call, schedule, fault):
    with pytest.raises(InputError, match=fault):
        call(Line([[1, 2]]), schedule)
