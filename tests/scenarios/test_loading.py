import numpy as np
import pandas as pd
import pytest

from scenarios import load
from tests.support import CASES
from twin import InputError


@pytest.mark.parametrize("name", ["clean", "due-date-column", "long-with-step", "machines-as-rows", "blank-corner"])
@pytest.mark.parametrize("index", [None, 0])
def test_a_frame_is_understood_as_its_file_is(name, index):
    path = CASES / "tables" / f"{name}.csv"
    assert load(pd.read_csv(path, index_col=index), name=name, buffers=0) == load(path, buffers=0)


def test_a_frame_takes_options_and_units():
    frame = pd.DataFrame({"a": pd.to_timedelta([90, 30], "min"), "b": [1, None]})
    keys = {"units": {"time": "h", "power": "kW"}}
    assert load(frame, table={"machine_columns": "a"}, **keys).line.times.tolist() == [[1.5], [0.5]]
    with pytest.raises(InputError, match=r"frame:3: .* on b is empty"):
        load(frame, **keys)


def test_an_array_has_a_row_for_each_job():
    line = load(np.array([[1, 2, 3], [2, 5, 6]]), buffers=[0, 2]).line
    assert (line.times.tolist(), line.buffers) == ([[1, 2, 3], [2, 5, 6]], (0, 2))
