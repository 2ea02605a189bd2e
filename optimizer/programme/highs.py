"""One solve on HiGHS. Run as a script, this file reads a programme from its input and writes the answer."""

import math
import os
import pickle
import sys
import threading
import time
from typing import Any


def minimise(arguments: dict[str, Any], end: float) -> tuple[Any, float, bool]:
    """The best values or None, a lower bound, and whether it is tight. `end` is a time by `time.time`."""
    from scipy.optimize import milp

    options = {"mip_rel_gap": 0.0, "time_limit": max(end - time.time(), 0.0)}
    answer = milp(**arguments, options=options)
    bound = answer.get("mip_dual_bound")
    return answer.x, bound if bound is not None and math.isfinite(bound) else -math.inf, answer.status == 0


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    # HiGHS sometimes prints, so the answer gets a copy of the output to itself.
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)
        pickle.dump(minimise(*pickle.load(sys.stdin.buffer)), output)
