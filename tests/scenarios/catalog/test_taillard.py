import numpy as np
import pytest

from scenarios import load
from scenarios.catalog.taillard import NAMES, like_size, taillard_times

GROUPS = [f"{jobs}_{machines}" for jobs in (20, 50, 100) for machines in (5, 10, 20)] + ["200_10", "200_20", "500_20"]


def published(path):
    """Each instance is five numbers, of which the first two are its size, and then its times by machine."""
    numbers = [int(word) for word in path.read_text().split() if word.isdigit()]
    for block in np.reshape(numbers, (10, -1)):
        yield block[5:].reshape(block[1], block[0]).T


def test_all_120_lines_equal_the_published_files(shared_data):
    tables = [table for group in GROUPS for table in published(shared_data / "taillard" / f"tai{group}.txt")]
    assert len(tables) == 120
    assert [
        name for name, table in zip(NAMES, tables, strict=True) if taillard_times(name).tolist() != table.tolist()
    ] == []


@pytest.mark.parametrize("name", ["ta001", "ta1", "TA01"])
def test_a_line_loads_by_any_spelling_of_its_name(name):
    line = load(name).line
    assert (line.name, line.times.shape, line.times.sum()) == ("ta001", (20, 5), 5153)


@pytest.mark.parametrize(("size", "name"), [((11, 5), "ta001"), ((20, 10), "ta011"), ((75, 20), "ta081")])
def test_a_line_of_like_size(size, name):
    assert like_size(*size) == name
