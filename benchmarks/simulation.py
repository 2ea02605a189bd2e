"""The twin against a textbook SimPy line built on Stores, and its cost as lines grow."""

from functools import partial

import numpy as np
import simpy
from measuring import command_line, fastest, table, verdict

from twin import Line, simulate

MACHINES = 20
LEAST_RATIO = 1.5
# The most that an operation may cost on the largest line, against the smallest, for the growth to count as linear.
MOST_GROWTH = 1.5


def textbook(line):
    """A process for each machine and a Store in each gap. It notes departures and nothing else."""
    env = simpy.Environment()
    times = line.times.T.tolist()
    stores = [simpy.Store(env), *(simpy.Store(env, slots) for slots in line.buffers), simpy.Store(env)]
    departures = [[] for _ in times]

    def machine(supply, outlet, durations, left):
        while True:
            job = yield supply.get()
            yield env.timeout(durations[job])
            yield outlet.put(job)
            left.append(env.now)

    stores[0].items.extend(range(len(line.jobs)))
    for i, durations in enumerate(times):
        env.process(machine(stores[i], stores[i + 1], durations, departures[i]))
    env.run()
    return np.array(departures).T


def twin(line):
    """With its whole event log, from which the departures are then read."""
    return simulate(line).departures


def main():
    quick = command_line(__doc__).parse_args().quick
    row = table("Line", "Twin, µs an operation", "Stores, µs an operation", "Ratio", f"At least {LEAST_RATIO}")
    costs = {}
    for jobs in (50, 500) if quick else (50, 500, 5000):
        # A Store cannot have capacity 0, so the buffers are the default of 1.
        line = Line(np.random.default_rng(1).integers(1, 100, (jobs, MACHINES)), buffers=1)
        if not np.array_equal(twin(line), textbook(line)):
            raise SystemExit(f"The two lines' departures differ at {jobs} jobs.")
        rounds = 1 if quick else max(5, 5000 // jobs)
        seconds = fastest(partial(twin, line), partial(textbook, line), rounds=rounds)
        costs[jobs], theirs = (1e6 * each / line.times.size for each in seconds)
        ratio = theirs / costs[jobs]
        row(
            f"{jobs:,} x {MACHINES}",
            f"{costs[jobs]:.2f}",
            f"{theirs:.2f}",
            f"{ratio:.2f}",
            verdict(ratio >= LEAST_RATIO),
        )
    growth = costs[max(costs)] / costs[min(costs)]
    print(
        f"\nAn operation costs {growth:.2f} times as much at {max(costs):,} jobs as at {min(costs)}. "
        f"Linear, at most {MOST_GROWTH}: {verdict(growth <= MOST_GROWTH)}."
    )


if __name__ == "__main__":
    main()
