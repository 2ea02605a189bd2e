import math

import numpy as np
import pytest

from twin import Disagreement, Evaluation, Line, Schedule, compare, simulate

TIMELINE = simulate(
    Line([[1, 1], [1, 5]], jobs=list("AB"), machines=["Saw", "Mill"], buffers=0), Schedule([1, 0], [[0, 0]] * 2)
)


@pytest.mark.parametrize(
    ("evaluation", "disagreement"),
    [
        (Evaluation(7, 36, np.array([[1, 6], [6, 7]])), None),
        (Evaluation(7 + 1e-10), None),
        (Evaluation(7 + 1e-7), Disagreement("makespan", 7, 7 + 1e-7)),
        (Evaluation(7, 32), Disagreement("energy", 36, 32)),
        (Evaluation(8, 32, np.array([[1, 6], [2, 8]])), Disagreement("departure", 6, 2, "A", "Saw")),
    ],
)
def test_the_first_figure_that_differs_is_named(evaluation, disagreement):
    assert compare(TIMELINE, evaluation) == disagreement


@pytest.mark.parametrize(
    "evaluation", [Evaluation(math.nan), Evaluation(7, math.nan), Evaluation(7, 36, np.array([[1, 6], [math.nan, 7]]))]
)
def test_nan_is_a_difference(evaluation):
    assert math.isnan(compare(TIMELINE, evaluation).got)
