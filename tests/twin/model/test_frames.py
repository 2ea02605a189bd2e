import numpy as np
import pandas as pd
import pytest

from twin import InputError, Line

TIMES = [[12, 30.5], [20, 9]]


@pytest.mark.parametrize(
    ("times", "jobs", "machines"),
    [
        (TIMES, "12", ["M1", "M2"]),
        (tuple(map(tuple, TIMES)), "12", ["M1", "M2"]),
        (np.asfortranarray(TIMES, dtype=np.float32), "12", ["M1", "M2"]),
        (np.ma.array(TIMES), "12", ["M1", "M2"]),
        (dict(zip("AB", TIMES, strict=True)), "AB", ["M1", "M2"]),
        (pd.DataFrame(TIMES), "12", ["M1", "M2"]),
        (pd.DataFrame(TIMES, ["A", "B"], ["Saw", "Mill"]).convert_dtypes(), "AB", ["Saw", "Mill"]),
        (pd.DataFrame({"Teil": ["A", "B"], "Saw": [12, 20], "Mill": [30.5, 9]}), "AB", ["Saw", "Mill"]),
        (pd.DataFrame({"job_id": [7, 8], "Saw": [12, 20], "Mill": [30.5, 9]}), "78", ["Saw", "Mill"]),
    ],
)
def test_a_line_takes_times_and_names(times, jobs, machines):
    line = Line(times)
    assert (line.times.tolist(), line.jobs) == (TIMES, tuple(jobs))
    assert [machine.name for machine in line.machines] == machines


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (pd.DataFrame({"Saw": [1], "due_date": [60]}), "column 'due_date' does not look like"),
        (pd.DataFrame({"Saw": [1, 1]}, ["A", "Total"]), "row 'Total' does not look like"),
        (pd.DataFrame({"Saw": [1, None]}), "job '2' on Saw is nan"),
        (pd.DataFrame({"Saw": pd.to_timedelta([1], "min")}), "time spans"),
        (pd.DataFrame(), "no jobs"),
        (np.ma.array(TIMES, mask=[[0, 1], [0, 0]]), "job '1' on M2 is None"),
        ([[1, 2], [3]], "job '2' has 1 time"),
        (np.ones(3), "a row for each job"),
        (np.broadcast_to(1.0, (10**6, 10**6)), "the limit is 1,000,000"),
    ],
)
def test_what_is_no_table_of_times_is_refused(times, message):
    with pytest.raises(InputError, match=message):
        Line(times)
