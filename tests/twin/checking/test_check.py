"""Checking a function: what passes, what is caught, how small the case gets, and which cause is named."""

import math
import time

import numpy as np
import pytest

from scenarios import load
from tests.support import evaluators
from tests.support.evaluators import CAUSES, right
from twin import InputError, Line, Schedule, assert_matches_twin, check_evaluator

PAPER_SPEEDS = [1, 1.2, 1.4]


def recording(cases, evaluator=right):
    def record(case):
        cases.append(case)
        return evaluator(case)

    return record


def only(key, evaluator):
    return lambda case: {key: evaluator(case)[key]}


def in_single_precision(evaluator):
    return lambda case: {key: np.float32(value) for key, value in evaluator(case).items()}


def test_a_right_evaluator_passes_on_every_kind_of_line():
    cases = []
    verdict = check_evaluator(recording(cases))
    assert (verdict.agrees, verdict.cases, len(cases)) == (True, 300, 300)
    assert verdict.compared == {"makespan": 300, "energy": 300, "departures": 300}
    assert min(verdict.covered.values()) >= 10
    counted_here = {
        "blocking": lambda case: not np.allclose(*(f(case)["departures"] for f in (right, evaluators.never_blocks))),
        "zeros": lambda case: 0 in np.ravel(case["times"]),
        "decimals": lambda case: any(np.ravel(case["times"]) % 1),
        "mixed buffers": lambda case: len(set(case["buffers"])) > 1,
        "one job": lambda case: len(case["order"]) == 1,
        "one machine": lambda case: not case["buffers"],
    }
    for feature, present in counted_here.items():
        assert verdict.covered[feature] == sum(map(present, cases)), feature


@pytest.mark.parametrize(("times", "ties"), [([[2, 3], [3, 5]], 1), ([[2, 3], [4, 5]], 0), ([[2, 0]], 0)])
def test_a_tie_is_two_jobs_that_finish_together(times, ties):
    line = Line(times)
    assert check_evaluator(right, line, schedule=Schedule.listed(line), cases=1).covered["ties"] == ties


@pytest.mark.parametrize("paper", [False, True], ids=["any line", "paper"])
@pytest.mark.parametrize("evaluator", CAUSES)
def test_each_known_mistake_is_named_with_a_small_case(evaluator, paper):
    verdict = check_evaluator(evaluator, cases=60, paper=paper)
    case = verdict.counterexample
    assert verdict.likely_cause == CAUSES[evaluator]
    assert len(case["order"]) <= 4
    assert len(case["speeds"]) <= 3
    assert set(np.ravel(case["times"])) <= set(range(1, 10))
    assert verdict.got == evaluator(case) != right(case)
    assert verdict.expected["energy"] == pytest.approx(right(case)["energy"])
    assert np.allclose(verdict.expected["departures"], right(case)["departures"])


@pytest.mark.parametrize("name", ["one_slot_more", "never_blocks", "no_wait", "gears_by_position", "equation_1"])
def test_a_makespan_alone_shows_the_cause_on_a_given_line(name):
    evaluator = getattr(evaluators, name)
    verdict = check_evaluator(
        only("makespan", evaluator), load("ta001", buffers=0 + (name == "equation_1")).line, cases=10
    )
    assert verdict.likely_cause == CAUSES[evaluator]
    assert len(verdict.counterexample["order"]) <= 5
    assert list(verdict.got) == ["makespan"]


def test_a_cause_shows_through_single_precision():
    assert check_evaluator(in_single_precision(evaluators.on_at_0), cases=40).likely_cause == "idle counted from time 0"


@pytest.mark.parametrize(
    "evaluator",
    [
        lambda case: right(case) | {"energy": right(case)["energy"] + 1},
        lambda case: evaluators.formula(case, lag=2, on_at_0=True),
        lambda case: evaluators.formula(case, lag=3),
        lambda case: evaluators.never_blocks(case) if len(case["order"]) < 9 else right(case),
        lambda case: right(case | {"times": np.floor(case["times"]).tolist()}),
    ],
    ids=["energy 1 too high", "two mistakes", "off by two", "a mistake on some cases", "truncated times"],
)
def test_any_other_fault_gets_no_cause(evaluator):
    verdict = check_evaluator(evaluator, cases=60)
    assert (verdict.problem, verdict.likely_cause) == ("disagreement", None)
    assert len(verdict.counterexample["order"]) <= 4
    assert "cause" not in str(verdict)


def test_a_fault_that_needs_many_jobs_keeps_just_so_many():
    verdict = check_evaluator(lambda case: {"makespan": 0} if len(case["order"]) > 16 else right(case), cases=60)
    assert verdict.counterexample["times"] == [[1]] * 17


def test_single_precision_fails_with_a_tolerance_that_would_pass():
    evaluator = in_single_precision(right)
    assert check_evaluator(evaluator, cases=30).advice.endswith("set the tolerance to 1e-06.")
    assert check_evaluator(evaluator, cases=30, tolerance=1e-6)


def test_two_decimals_get_a_word_on_rounding():
    verdict = check_evaluator(lambda case: {"makespan": round(right(case)["makespan"], 2)}, cases=60)
    assert verdict.advice.startswith("No figure is off by more than 0.005.")


def for_the_paper(case):
    (slots,) = set(case["buffers"])
    machines = len(case["speeds"])
    return right(case | {"buffers": [slots + 0] * (machines - 1), "speeds": [PAPER_SPEEDS] * machines})


def test_an_evaluator_for_the_paper_alone_is_pointed_to_the_flag():
    assert "--paper" in check_evaluator(for_the_paper, cases=30).advice
    assert check_evaluator(for_the_paper, cases=60, paper=True)
    assert check_evaluator(for_the_paper, load("gearbox").line, cases=5, paper=True)


def test_with_paper_even_shrinking_keeps_to_that_setting():
    cases = []
    assert not check_evaluator(recording(cases, evaluators.no_wait), cases=30, paper=True)
    assert len(cases) > 30
    for case in cases:
        assert set(case["buffers"]) in [{slots} for slots in range(5)]
        assert {tuple(row) for row in case["speeds"] + case["power"]} == {(1, 1.2, 1.4), (4, 5.76, 7.84)}


def test_with_a_line_the_cases_are_its_schedule_and_then_random_ones():
    line, cases = load("gearbox").line, []
    assert check_evaluator(recording(cases), line, schedule=Schedule.listed(line), cases=20)
    assert cases[0]["order"] == list(range(12))
    assert len({tuple(case["order"]) for case in cases}) == len({str(case["gears"]) for case in cases}) == 20
    assert all((case["times"], case["buffers"]) == (line.times.tolist(), list(line.buffers)) for case in cases)


def test_the_seed_picks_the_cases():
    first, again, other = [], [], []
    for cases, seed in ((first, 5), (again, 5), (other, 6)):
        check_evaluator(recording(cases), cases=8, seed=seed)
    assert first == again != other


def test_an_evaluator_may_change_its_case():
    def vandal(case):
        answer = right(case)
        case["times"][0].clear()
        return answer

    assert check_evaluator(vandal, load("ta001").line, cases=3)


def test_a_crash_is_shrunk_and_placed():
    def fragile(case):
        return right(case) if len(case["order"]) < 3 else {}["slot"]

    verdict = check_evaluator(fragile)
    assert verdict.problem == "crash"
    assert verdict.message == f"crashed at test_check.py:{fragile.__code__.co_firstlineno + 1} with KeyError: 'slot'"
    assert verdict.counterexample["times"] == [[1]] * 3


def test_a_hang_is_reported_with_its_case():
    verdict = check_evaluator(lambda case: time.sleep(60), timeout=0.05)
    assert (verdict.problem, verdict.cases) == ("hang", 1)
    assert '"times": ' in str(verdict)


@pytest.mark.parametrize(
    ("answer", "problem", "message"),
    [
        ({"makespan": math.nan}, "nan", "gave NaN for the makespan"),
        ({"makespan": 1, "energy": math.inf}, "nan", "gave infinity for the energy"),
        ({"makespan": 1, "departures": [[1, 2], [3, math.nan]]}, "nan", "gave NaN for departures[1][1]"),
        ({"makespan": "4"}, "garbled", "gave '4' for the makespan"),
        ({"makespan": True}, "garbled", "gave True for the makespan"),
        ({"makespan": 1, "departures": [[1, 2], [3]]}, "garbled", "for the departures, which must be"),
        ({"makespan": 1, "Energy": 1}, "garbled", "gave the key 'Energy', which must be spelt 'energy'"),
        ({"cmax": 4}, "garbled", "but an answer looks like"),
        ((4, 6), "garbled", "answered (4, 6)"),
        (None, "garbled", "answered None"),
    ],
)
def test_an_answer_that_cannot_be_compared(answer, problem, message):
    verdict = check_evaluator(lambda case: answer)
    assert (verdict.problem, verdict.got, verdict.likely_cause) == (problem, None, None)
    assert message in verdict.message


def test_keys_of_an_evaluators_own_are_ignored():
    assert check_evaluator(lambda case: right(case) | {"fitness": 1, "idle_energy": 2, 3: 4}, cases=5)


def test_one_assertion_passes_or_fails_with_the_report():
    assert_matches_twin(right, cases=20)
    with pytest.raises(AssertionError, match=r"(?s)job 2 leaves M1 at 3 on the twin, not 2.*cause: blocking ignored"):
        assert_matches_twin(evaluators.never_blocks, cases=40)


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"cases": 0}, "cases"),
        ({"tolerance": math.nan}, "tolerance"),
        ({"timeout": 0}, "timeout"),
        ({"line": "ta001"}, "must be a Line"),
        ({"schedule": Schedule([0], [[0]])}, "needs its line"),
        ({"evaluator": 3}, "must be a function or a command line"),
    ],
)
def test_bad_arguments(arguments, fault):
    with pytest.raises(InputError, match=fault):
        check_evaluator(**{"evaluator": right} | arguments)
