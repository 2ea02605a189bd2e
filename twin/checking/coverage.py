"""What a case puts to the test, read from the twin's run of it."""

from collections.abc import Callable

import numpy as np

from twin.simulation.timeline import ROUNDING, Timeline


def _has_blocking(run: Timeline) -> bool:
    return bool((run.departures - run.finishes > ROUNDING * run.makespan).any())


def _has_ties(run: Timeline) -> bool:
    """Neighbouring machines finish different jobs at one instant."""
    last = run.finishes.shape[1] - 1
    for i in range(last):
        upstream, downstream = run.finishes[:, i], run.finishes[:, i + 1]
        earliest = np.searchsorted(downstream, upstream)
        ahead = earliest < np.arange(len(upstream))
        if (downstream[earliest[ahead]] == upstream[ahead]).any():
            return True
    return False


def _has_unlike_machines(run: Timeline) -> bool:
    machines = run.line.machines
    return len({tuple(m.speeds) for m in machines}) > 1 and len({tuple(m.power) for m in machines}) > 1


FEATURES: dict[str, Callable[[Timeline], bool]] = {
    "blocking": _has_blocking,
    "ties": _has_ties,
    "zeros": lambda run: bool((run.line.times == 0).any()),
    "decimals": lambda run: bool((run.line.times % 1).any()),
    "direct hand-over": lambda run: 0 in run.line.buffers,
    "unlimited buffers": lambda run: None in run.line.buffers,
    "mixed buffers": lambda run: len(set(run.line.buffers)) > 1,
    "machines with different gears and powers": _has_unlike_machines,
    "one job": lambda run: len(run.line.jobs) == 1,
    "one machine": lambda run: len(run.line.machines) == 1,
}


def features_of(run: Timeline) -> list[str]:
    return [name for name, present in FEATURES.items() if present(run)]
