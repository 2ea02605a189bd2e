"""HiGHS in a process of its own, since it sees no Ctrl-C and can overrun its time limit."""

import math
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from optimizer.programme import highs
from twin.model.values import Floats

# So small a programme is usually solved sooner than a process starts.
QUICK_VARIABLES, QUICK_SECONDS = 300, 0.5
# HiGHS is asked to stop this much early, so that its answer arrives in time.
MARGIN, MOST_MARGIN = 0.1, 2.0


class Answer(NamedTuple):
    values: Floats | None = None
    bound: float = -math.inf
    proved: bool = False


def minimise(arguments: dict[str, Any], seconds: float, waiting: Callable[[], None]) -> Answer:
    """`waiting` is called several times a second."""
    end, answer = time.time() + seconds, Answer()
    if len(arguments["c"]) <= QUICK_VARIABLES:
        answer = Answer(*highs.minimise(arguments, min(end, time.time() + QUICK_SECONDS)))
    if answer.proved or time.time() >= end:
        return answer
    with tempfile.TemporaryFile() as question, tempfile.TemporaryFile() as reply:
        pickle.dump((arguments, end - min(MARGIN * seconds, MOST_MARGIN)), question)
        question.seek(0)
        command = [sys.executable, "-P", highs.__file__]
        child = subprocess.Popen(command, stdin=question, stdout=reply, stderr=subprocess.DEVNULL)
        try:
            while child.poll() is None and time.time() < end:
                time.sleep(0.02)
                waiting()
        finally:
            child.kill()
        reply.seek(0)
        # Killed at the time limit or for want of memory, it has proved nothing.
        return Answer(*pickle.load(reply)) if child.wait() == 0 else answer
