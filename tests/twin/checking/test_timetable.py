"""The rules of a timetable, on faults made by hand and against a check that goes tick by tick."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.strategies import scheduled_lines
from twin import InputError, Line, check_timetable, simulate
from twin.checking.timetable.layout import Entry

LINE = Line([[1, 5], [1, 1], [1, 1]], jobs=list("ABC"), machines=["Saw", "Mill"], speeds=[1, 2], buffers=1)
GOOD = {"A Saw": (0, 1), "B Saw": (1, 2), "C Saw": (2, 3), "A Mill": (1, 6), "B Mill": (6, 7), "C Mill": (7, 8)}


def entries(changes=(), shift=0):
    rows = {key: row for key, row in (GOOD | dict(changes)).items() if row}
    return [Entry(*key.split(), start + shift, finish + shift, *rest) for key, (start, finish, *rest) in rows.items()]


def faults(changes, shift=0, **options):
    return [fault[:4] for fault in check_timetable(LINE, entries(changes, shift), **options).faults]


def test_a_late_start_is_no_fault_and_gears_are_read_from_durations():
    verdict = check_timetable(LINE, entries({"C Mill": (20, 20.5)}, shift=100))
    assert (verdict.faults, verdict.makespan) == ([], 20.5)
    assert verdict.schedule.gears.tolist() == [[0, 0], [0, 0], [0, 1]]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"B Mill": (5, 6)}, [("overlap", "B", "Mill", 5)]),
        ({"B Mill": (2, 3), "C Mill": (4, 5)}, [("overlap", "B", "Mill", 2), ("overlap", "C", "Mill", 4)]),
        ({"A Mill": (0, 5)}, [("overlap", "A", "Mill", 0)]),
        ({"B Saw": (1, 2, 6)}, [("overlap", "C", "Saw", 2)]),
        ({"C Mill": (7, 9)}, [("duration", "C", "Mill", 7)]),
        ({"C Mill": (8, 7)}, [("duration", "C", "Mill", 8)]),
        ({"C Mill": (7, 8, None, 2)}, [("duration", "C", "Mill", 7)]),
        ({"C Mill": (7, 8, 7)}, [("duration", "C", "Mill", 7)]),
        ({"B Mill": (7, 8), "C Mill": (6, 7)}, [("order", "C", "Mill", 6)]),
        ({"C Saw": (2, 3, 3)}, [("buffer", "C", "Saw", 3)]),
        ({"C Mill": (7, 8, None, 3)}, [("gear", "C", "Mill", 7)]),
        ({"B Saw": None}, [("missing", "B", "Saw", None)]),
    ],
)
def test_each_fault_is_listed_alone(changes, expected):
    assert faults(changes) == expected


def test_a_repeated_operation_is_listed_with_its_row():
    (fault,) = check_timetable(LINE, [*entries(), Entry("A", "Saw", 9, 10, row=8)]).faults
    assert (fault.kind, fault.row, fault.message) == ("repeated", 8, "job A is on Saw more than once")


def test_no_rows_leave_everything_missing():
    assert [fault.kind for fault in check_timetable(LINE, []).faults] == ["missing"] * 6


@pytest.mark.parametrize("shift", [1_800_000_000, 1_800_000_000_000])
def test_counting_from_1970_hides_no_fault(shift):
    assert faults({}, shift) == []
    assert faults({"B Mill": (5, 6)}, shift) == [("overlap", "B", "Mill", shift + 5)]


def test_times_with_all_the_digits_needed_are_exact_unless_a_tolerance_is_given():
    assert faults({"C Mill": (6.9, 7.9)}) == [("overlap", "C", "Mill", 6.9)]
    assert faults({"C Mill": (6.9, 7.9)}, tolerance=0.1) == []


@pytest.mark.parametrize(("form", "tolerance"), [(".1f", 0.1), (".3f", 0.001), ("g", 0.001), (".17g", 0)])
def test_rounding_passes_by_one_in_the_last_digit_and_no_more(form, tolerance):
    line = Line([[1, 400], [2, 100]], speeds=[3])
    rows = [Entry(*row[:2], *(float(format(t, form)) for t in row[3:5])) for row in simulate(line).operations]
    verdict = check_timetable(line, rows)
    assert (verdict.faults, verdict.tolerance) == ([], pytest.approx(tolerance))
    rows[-1] = rows[-1]._replace(finish=rows[-1].finish + 2 * (tolerance or 1e-6))
    assert [fault.kind for fault in check_timetable(line, rows).faults] == ["duration"]


@pytest.mark.parametrize(
    ("entry", "fault"),
    [(Entry("A", "Mil", 0, 1), "did you mean 'Mill'"), (Entry("A", "Saw", np.nan, 1), "the start of job 'A' on Saw")],
)
def test_a_bad_entry_is_refused(entry, fault):
    with pytest.raises(InputError, match=fault):
        check_timetable(LINE, [entry])


@settings(max_examples=80)
@given(scheduled_lines(), st.sampled_from([3, 15]), st.booleans(), st.booleans(), st.integers(0, 99))
def test_any_run_of_the_twin_passes_shuffled_rounded_and_with_columns_left_out(case, digits, departs, gears, seed):
    line, schedule = case
    rows = [
        Entry(job, machine, *(round(time, digits) for time in times[: 2 + departs]), gear=gear if gears else None)
        for job, machine, gear, *times in simulate(line, schedule).operations
    ]
    assert check_timetable(line, [rows[at] for at in np.random.default_rng(seed).permutation(len(rows))]).faults == []


def can_run(line, start, depart):
    """Counts the jobs on each machine and in each gap, at every whole time."""
    ticks = np.arange(start.min(), depart.max() + 1)[:, None, None]
    on_machines = ((start <= ticks) & (ticks < depart)).sum(axis=1)
    in_gaps = ((depart[:, :-1] <= ticks) & (ticks < start[:, 1:])).sum(axis=1)
    return bool(
        (depart >= start + line.times).all()
        and (start[:, 1:] >= depart[:, :-1]).all()
        and (on_machines <= 1).all()
        and (in_gaps <= line.buffers).all()
        and len({tuple(np.argsort(column)) for column in start.T}) == 1
    )


def test_the_rules_agree_with_counting_jobs_tick_by_tick():
    generator, outcomes = np.random.default_rng(1), []
    for _ in range(300):
        line = Line(generator.integers(1, 4, (4, 3)), speeds=[1], buffers=generator.integers(0, 3, 2).tolist())
        run = simulate(line)
        start, depart = run.starts.copy(), run.departures.copy()
        at = generator.integers(4), generator.integers(3)
        start[at] += generator.integers(-1, 3)
        depart[at] = generator.choice([start[at] + line.times[at], depart[at], depart[at] + 1])
        rows = [
            Entry(line.jobs[j], f"M{i + 1}", start[j, i], start[j, i] + line.times[j, i], depart[j, i])
            for j, i in itertools.product(range(4), range(3))
        ]
        outcomes.append(can_run(line, start, depart))
        assert bool(check_timetable(line, rows)) == outcomes[-1], rows
    assert 50 < sum(outcomes) < 250
