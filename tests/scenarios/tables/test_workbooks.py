from datetime import date, time, timedelta

import pytest

from scenarios import load
from tests.support.tables import save_workbook
from twin import InputError

HEADER = ["Job", "Saw", "Mill"]
TABLE, OTHER = [HEADER, ["A", 12, 1.125], ["B", "20", 9]], [HEADER, ["A", 1, 2], ["B", 3, 4]]
TIMES = [[12, 1.125], [20, 9]]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_the_sheet_with_times_is_found_among_others(tmp_path, suffix):
    path = save_workbook(
        tmp_path / f"plan.{suffix}",
        Notes=[["Read me"], ["Week", 12]],
        Orders=[["Order", "Due", "Qty"], ["A", 60, 5], ["B", 80, 6]],
        Machines=[["Machine", "Power", "Idle power"], ["Saw", 4, 1], ["Mill", 11, 2]],
        Plan=[["Week 12"], [], *([None, *row] for row in TABLE)],
    )
    assert load(path).line.times.tolist() == TIMES


def test_two_sheets_with_times_need_a_choice(tmp_path):
    path = save_workbook(tmp_path / "plan.xlsx", Monday=OTHER, Tuesday=TABLE, Hidden=OTHER)
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday' could each .* --sheet Monday"):
        load(path)
    assert load(path, table={"sheet": 2}).line.times.tolist() == load(f"{path}:tuesday").line.times.tolist() == TIMES
    with pytest.raises(InputError, match="did you mean 'Monday'"):
        load(path, table={"sheet": "Mondy"})


def test_a_faulty_sheet_is_not_passed_over_for_another(tmp_path):
    with pytest.raises(InputError, match="could each hold"):
        load(save_workbook(tmp_path / "plan.xlsx", New=[*TABLE, ["C", None, 1]], Old=OTHER))


def test_cells_formatted_as_times(tmp_path):
    rows = [[*HEADER, "Skil"], [4711, time(0, 45), timedelta(hours=25, seconds=30), date(2026, 3, 2)]]
    line = load(save_workbook(tmp_path / "plan.xlsx", Plan=rows)).line
    assert (line.jobs, line.times.tolist()) == (("4711",), [[45, 1500.5]])


@pytest.mark.parametrize(
    ("cell", "words"), [(None, "empty; write 0"), ("=B2*2", "formula"), (date(2026, 5, 8), "date")]
)
def test_a_fault_is_placed_by_its_cell(tmp_path, cell, words):
    with pytest.raises(InputError, match=rf"plan\.xlsx:Plan!C4: the time of job 'C' on Mill is .*{words}"):
        load(save_workbook(tmp_path / "plan.xlsx", Plan=[*TABLE, ["C", 1, cell]]))


def test_content_counts_and_not_the_suffix(tmp_path):
    (tmp_path / "export.xls").write_text("Job\tSaw\nA\t5\n")
    assert load(tmp_path / "export.xls").line.times.tolist() == [[5]]
    whole = save_workbook(tmp_path / "plan.xlsx", Plan=TABLE).read_bytes()
    (tmp_path / "cut.xlsx").write_bytes(whole[:900])
    with pytest.raises(InputError, match="is damaged"):
        load(tmp_path / "cut.xlsx")
