import numpy as np
import pytest

from scenarios import load
from twin import InputError

TIMES = [[5, 8], [6, 9], [7, 4]]
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound : / 3 2 8736 30 28 / times :"


def test_the_layouts_of_other_tools(shared_data):
    firsts = {5153: [54, 79, 16, 66, 58], 2052: [45, 31, 54, 54, 64]}
    paths = sorted((shared_data / "layouts").iterdir())
    assert len(paths) >= 7
    for path in paths:
        times = load(path).line.times
        assert times[0].tolist() == firsts[times.sum()], path
        assert times.sum() == 2052 or np.array_equal(times, load("ta001").line.times)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("orlib/flowshop1.txt:rec11", "rec11"),
        ("orlib/flowshop1.txt:1", "car1"),
        ("orlib/flowshop1.txt:car7", "car7"),
        ("taillard/tai20_20.txt:3", "ta023"),
        ("taillard/tai20_5.txt:ta010", "ta010"),
    ],
)
def test_one_instance_of_several(shared_data, source, name):
    assert np.array_equal(load(shared_data / source).line.times, load(name).line.times)


@pytest.mark.parametrize(
    "text",
    [
        "3 2 / 5 6 7 / 8 9 4",
        "3 2 / 5 8 / 6 9 / 7 4",
        "3 / 2 / 5 8 / 6 9 / 7 4",
        "3,2, / 5,6,7 / 8,9,4",
        "3 2 / 0 5 1 8 / 0 6 1 9 / 0 7 1 4",
        "3 2 / 1 5 2 8 / 1 6 2 9 / 1 7 2 4",
        "3 2 / 1 5 8 / 2 6 9 / 3 7 4",
        "3 2 / 5 6 7 8 9 4",
        "3 2 / 5 6 7 8 / 9 4",
        "# made up / 3 2 # jobs, machines /  / 5 6 7 /  / 8 9 4 / EOF",
        "3 2 / 5 6 7 / 8 9 4 / due dates / 20 30 40",
        f"{TAILLARD} / 5 6 7 / 8 9 4",
    ],
)
def test_each_layout(read, text):
    assert read(text)[0].times.tolist() == TIMES


def test_instances_may_follow_without_a_word(read):
    assert read("3 2 / 1 1 1 / 2 2 2 / 3 2 / 5 6 7 / 8 9 4", "t.txt:2")[0].times.tolist() == TIMES


@pytest.mark.parametrize(
    ("text", "assumed", "layout", "changed"),
    [
        ("3 3 / 1 2 3 / 4 5 6 / 7 8 9", [1, 4, 7], "jobs-as-rows", [1, 2, 3]),
        ("3 / 3 / 1 2 3 / 4 5 6 / 7 8 9", [1, 2, 3], "machines-as-rows", [1, 4, 7]),
        ("2 3 / 5 6 7 / 8 9 4", [5, 6, 7], "machines-as-rows", [5, 8]),
    ],
)
def test_where_the_shape_cannot_tell_the_notice_says_how_to_change_it(read, text, assumed, layout, changed):
    line, notice = read(text)
    assert (line.times[0].tolist(), f"(if not, --layout {layout})" in notice) == (assumed, True)
    assert read(text, layout=layout)[0].times[0].tolist() == changed


@pytest.mark.parametrize(
    ("text", "source", "message"),
    [
        (f"{TAILLARD} / 5 6 7 / 8 9 4 / " * 2, "t.txt", " holds 2 instances .* like t.txt:1"),
        (f"{TAILLARD} / 5 6 7 / 8 9 4 / " * 2, "t.txt:3", " has no instance '3'; choose from 1, 2"),
        ("Job,Saw / A,1", "t.txt:3", " holds one table"),
        (f"{TAILLARD} / 5 6 7", "t.txt", "4: is cut short"),
        ("3 2 / 5 6 7 / 8 9 4 / 1 2 3", "t.txt", "4: has too many numbers"),
        ("3 2 / 5 6 7 / 8 9 4 1", "t.txt", "3: has too many numbers"),
        ("3 2 / 5 6 7 / 8 x 4", "t.txt", "3: the time of job 2 on M2 is 'x'"),
        ("3 2 / 5 6 7 / 8 9 4 / 1 2 3 / 4 5 6", "t.txt", "2: .*not pairs of a machine and its time"),
        ("3 2 / 0 5 1 8 / 0 6 1 9", "t.txt", "3: is cut short"),
        ("99999999 99999999 / 1 2 3", "t.txt", " .*the limit is 1,000,000"),
    ],
)
def test_faults(read, text, source, message):
    with pytest.raises(InputError, match=rf"^t\.txt:{message}"):
        read(text, source)
