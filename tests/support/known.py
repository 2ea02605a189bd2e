"""Schedules whose figures were worked out beforehand, in exact fractions."""

import json
from typing import NamedTuple

import numpy as np
import pytest

from scenarios import load
from tests.support import CASES
from twin import Line, Schedule

# The order in the paper's Gantt chart, counting from 1.
REC11_ORDER = [14, 16, 9, 18, 19, 1, 12, 10, 7, 20, 4, 13, 2, 8, 3, 5, 11, 15, 17, 6]


class Known(NamedTuple):
    line: Line
    schedule: Schedule
    makespan: float
    energy: float
    departures: np.ndarray


def _known(case):
    line, schedule = Line(case["times"], buffers=case["buffers"]), Schedule(case["order"], case["gears"])
    figures = case["makespan"], case["energy"], np.array(case["departures"])
    return pytest.param(Known(line, schedule, *figures), id=case["name"])


each_timeline = pytest.mark.parametrize("known", list(map(_known, json.loads((CASES / "timelines.json").read_text()))))

each_rec11_row = pytest.mark.parametrize(
    ("buffers", "gear", "makespan", "energy"),
    [
        (0, 1, 1847, 43694),
        (0, 3, 1319.285714, 57176.628571),
        (1, 1, 1521, 40036),
        (1, 3, 1086.428571, 54563.771429),
        (2, 1, 1521, 40024),
        (2, 3, 1086.428571, 54555.2),
        ("unlimited", 1, 1521, 40024),
        ("unlimited", 3, 1086.428571, 54555.2),
    ],
)


def rec11(buffers, gear):
    line = load("rec11", buffers=buffers).line
    return line, Schedule(np.subtract(REC11_ORDER, 1), np.full(line.times.shape, gear - 1))
