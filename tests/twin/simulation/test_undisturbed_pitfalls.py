"""Faults that other schedulers and simulators have shipped. Expected times are worked out by hand."""

import random
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings

from tests.support.strategies import scheduled_lines
from twin import Line, simulate


def test_a_blocked_job_holds_its_machine():
    timeline = simulate(Line([[1, 5], [1, 1], [1, 1]], buffers=0))
    assert (timeline.finishes[1, 0], timeline.departures[1, 0], timeline.starts[2, 0]) == (2, 6, 6)
    blocked = [(span.machine, span.job, span.start, span.end) for span in timeline.intervals if span.state == "blocked"]
    assert blocked == [("M1", "2", 2, 6)]


def test_blocking_is_not_no_wait():
    # Without waiting, job 2 would start at 8 and the last job end at 19.
    timeline = simulate(Line([[1, 1, 8], [1, 1, 1], [8, 1, 1]], buffers=0))
    assert timeline.starts[:, 0].tolist() == [0, 1, 2]
    assert timeline.makespan == 12


@pytest.mark.parametrize("slots", [0, 1, 2, 5])
def test_a_full_buffer_takes_no_more(slots):
    timeline = simulate(Line([[1, 100]] * 9, buffers=slots))
    assert timeline.buffer_level(0).values.max() == slots
    assert timeline.departures[: slots + 2, 0].tolist() == [*range(1, slots + 2), 101]


def test_machines_that_finish_together_behind_a_blocked_one_lose_no_job():
    # At 5, M1 finishes job 3 and M3 job 1, while M2 has held job 2 since 3.
    timeline = simulate(Line([[1, 1, 3], [1, 1, 1], [3, 1, 1], [1, 1, 1]], buffers=0))
    assert timeline.departures.tolist() == [[1, 2, 5], [2, 5, 6], [5, 6, 7], [6, 7, 8]]


def test_an_operation_of_length_0_waits_its_turn():
    timeline = simulate(Line([[1, 10, 1], [0, 0, 0], [0, 0, 2]], buffers=None))
    assert timeline.departures.tolist() == [[1, 11, 12], [1, 11, 12], [1, 11, 14]]


def test_a_line_of_nothing_but_zeros_runs_in_order():
    timeline = simulate(Line(np.zeros((3, 2)), buffers=0))
    assert (timeline.makespan, timeline.energy) == (0, 0)
    assert [event.job for event in timeline.events if (event.kind, event.machine) == ("depart", "M2")] == list("123")


def test_decimals_are_not_truncated():
    timeline = simulate(Line([[0.25, 0.5], [0.125, 1.75]], buffers=0))
    assert timeline.departures.tolist() == [[0.25, 0.75], [0.75, 2.5]]
    assert timeline.energy == 4 * 2.625 + 0.375


def test_ties_fall_the_same_way_whatever_any_generator_holds():
    line, logs = Line(np.ones((6, 4)), buffers=[0, 1, 0]), []
    for seed in (1, 2):
        random.seed(seed)
        logs.append(simulate(line, seed=seed).events)
    assert logs[0] == logs[1]


@settings(max_examples=80)
@given(scheduled_lines())
def test_event_by_event_no_job_is_lost_overtakes_or_overfills_a_buffer(case):
    line, schedule = case
    names = [machine.name for machine in line.machines]
    order = [line.jobs[job] for job in schedule.order]
    holds, queues = dict.fromkeys(names), defaultdict(list, {0: list(order)})
    events = simulate(line, schedule).events
    for event, following in zip(events, [*events[1:], None], strict=True):
        i = names.index(event.machine)
        if event.kind == "start":
            assert holds[event.machine] is None
            assert queues[i].pop(0) == event.job
            holds[event.machine] = event.job
        elif event.kind == "depart":
            assert holds[event.machine] == event.job
            holds[event.machine] = None
            queues[i + 1].append(event.job)
            if (slots := (*line.buffers, None)[i]) is not None and len(queues[i + 1]) > slots:
                # Only a direct hand-over passes through a gap that has no room.
                assert following[:4] == (event.time, "start", names[i + 1], event.job)
    assert queues[len(names)] == order
