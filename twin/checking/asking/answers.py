"""What an evaluator may answer, and the ways in which it can fail to."""

import difflib
import math
import reprlib
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from twin.checking.cases import Case, shape
from twin.model import Evaluation
from twin.model.errors import counted
from twin.model.values import Floats

CRASH, HANG, NAN, GARBLED = "crash", "hang", "nan", "garbled"
FIGURES = ("makespan", "energy", "departures")
EXAMPLE = '{"makespan": 12.5, "energy": 80}'


class NoAnswer(Exception):
    """The evaluator gave nothing that can be compared. The message follows the words "the evaluator".

    `sort` is the same for failures that are alike. After a `fatal` one, the evaluator has to start afresh.
    """

    def __init__(self, kind: str, message: str, sort: str = "", fatal: bool = False) -> None:
        super().__init__(message)
        self.kind, self.sort, self.fatal = kind, sort, fatal


def hang(seconds: float, advice: str = "") -> NoAnswer:
    message = f"gave no answer within {seconds:g} s. {advice}If it is only slow, raise the timeout"
    return NoAnswer(HANG, message, fatal=True)


def read_answer(answer: object, case: Case) -> Evaluation:
    if not isinstance(answer, Mapping) or answer.get("makespan") is None:
        raise NoAnswer(GARBLED, f"answered {_brief(answer)}, but an answer looks like {EXAMPLE}")
    _refuse_misspellings(answer)
    energy, departures = answer.get("energy"), answer.get("departures")
    return Evaluation(
        _figure(answer["makespan"], "the makespan"),
        None if energy is None else _figure(energy, "the energy"),
        None if departures is None else _departures(departures, *shape(case)),
    )


def plain_answer(evaluation: Evaluation) -> dict[str, Any]:
    """The reverse of `read_answer`."""
    departures = None if evaluation.departures is None else evaluation.departures.tolist()
    values = evaluation.makespan, evaluation.energy, departures
    return {key: value for key, value in zip(FIGURES, values, strict=True) if value is not None}


def _refuse_misspellings(answer: Mapping[object, object]) -> None:
    """A figure under a wrong name would pass unchecked."""
    absent = [name for name in FIGURES if name not in answer]
    for key in answer:
        if isinstance(key, str) and (meant := difflib.get_close_matches(key[:40].lower(), absent, 1, cutoff=0.8)):
            raise NoAnswer(GARBLED, f"gave the key {key!r}, which must be spelt {meant[0]!r}", "key")


def _figure(value: Any, what: str) -> float:
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise NoAnswer(GARBLED, f"gave {_brief(value)} for {what}, which must be a number", "figure")
    try:
        figure = float(value)
    except (OverflowError, ValueError):
        figure = math.inf
    if not math.isfinite(figure):
        raise NoAnswer(NAN, f"gave {'NaN' if math.isnan(figure) else 'infinity'} for {what}")
    return figure


def _departures(rows: Any, jobs: int, machines: int) -> Floats:
    try:
        table = np.array(rows)
    except (TypeError, ValueError):
        table = np.empty(0)
    if table.shape != (jobs, machines):
        wanted = f"{counted(jobs, 'row')} of {counted(machines, 'number')}, by position and then machine"
        raise NoAnswer(GARBLED, f"gave {_brief(rows)} for the departures, which must be {wanted}", "departures")
    if table.dtype.kind in "iuf" and np.isfinite(table).all():
        return table.astype(np.float64)
    cells = np.array(rows, dtype=object)
    figures = [_figure(value, f"departures[{k}][{i}]") for (k, i), value in np.ndenumerate(cells)]
    return np.reshape(figures, table.shape)


def _brief(value: object) -> str:
    brief = reprlib.Repr()
    brief.maxstring = brief.maxother = 80
    return " ".join(brief.repr(value).split())
