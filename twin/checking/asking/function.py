"""A Python function as evaluator, called in this process."""

import json
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from twin.checking.asking.answers import CRASH, NoAnswer, hang, read_answer
from twin.checking.cases import Case
from twin.model import Evaluation


class _Overdue(BaseException):
    """Not an Exception, which the evaluator might catch."""


def ask_function(function: Callable[[Case], object], timeout: float | None, case: Case) -> Evaluation:
    # The function gets a copy in which no two rows are one list, so it may change whatever it likes.
    copy = json.loads(json.dumps(case))
    try:
        with _alarm(timeout):
            answer = function(copy)
    except _Overdue:
        raise hang(timeout or 0) from None
    except (Exception, SystemExit) as error:
        place = _place(error)
        what = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise NoAnswer(CRASH, f"crashed{place} with {what}", type(error).__name__ + place) from error
    return read_answer(answer, case)


def _place(error: BaseException) -> str:
    """The last line that ran in the function's own file, which tells more than one deep in a library."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f" at {Path(own[-1].filename).name}:{own[-1].lineno}" if own else ""


@contextmanager
def _alarm(seconds: float | None) -> Iterator[None]:
    """Only the main thread can be interrupted, and not on Windows. A timer that is running stays in charge."""
    possible = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if seconds is None or not possible or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield
        return

    def ring(*_: object) -> None:
        raise _Overdue

    before = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
