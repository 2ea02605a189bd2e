"""What `idoa+` finds in 5 s on all cores: against the best known, and on other lines against a longer search."""

from statistics import mean

import numpy as np
from measuring import SEEDS, best_known, command_line, table, verdict

from optimizer import solve
from scenarios import load
from twin import Line, Machine

MEAN_GAP, WORST_GAP = 0.0005, 0.0015
# Where there is no record, the yardstick is the best of all runs, one of them this many times as long.
LONGER = 6


def other_lines():
    """Other sizes, buffers, weights and gears than the table has."""
    yield "car6, buffers 0", load("car6", buffers=0).line
    yield "ta025, buffers 2", load("ta025", buffers=2).line
    yield "ta036, unlimited", load("ta036", buffers="unlimited").line
    yield "ta047, time weight 0.8", load("ta047", time_weight=0.8).line
    yield "hel1, buffers 0", load("hel1", buffers=0).line
    machines = [Machine(f"M{i}", [1, 1.15, 1.5, 2][: 1 + i % 4], idle_power=i % 3) for i in range(8)]
    times = np.random.default_rng(1).lognormal(3, 0.6, (40, 8))
    yield "40 x 8, unlike machines", Line(times, machines=machines, buffers=[0, 1, 3, None, 0, 2, 1])


def report(yardstick, contests):
    row, gaps = table("Line", yardstick, "Mean", "Best", "Mean gap", "Worst gap"), []
    for name, record, found in contests:
        gaps += [fitness - record for fitness in found]
        row(
            name,
            *(f"{x:.5f}" for x in (record, mean(found), min(found))),
            *(f"{f(found) - record:+.5f}" for f in (mean, max)),
        )
    print(f"\nMean gap {mean(gaps):+.5f}, at most {MEAN_GAP}: {verdict(mean(gaps) <= MEAN_GAP)}.")
    print(f"Worst gap {max(gaps):+.5f}, at most {WORST_GAP}: {verdict(max(gaps) <= WORST_GAP)}.")


def main():
    seconds = 0.05 if command_line(__doc__).parse_args().quick else 5

    def runs(line):
        return [solve(line, seed=seed, time_limit=seconds).fitness for seed in SEEDS]

    def against_records():
        for known in best_known("fitness"):
            line = load(known["instance"], buffers=int(known["buffers"])).line
            yield f"{known['instance']}, buffers {known['buffers']}", float(known["fitness"]), runs(line)

    def against_longer():
        for name, line in other_lines():
            found = runs(line)
            yield name, min(solve(line, seed=0, time_limit=LONGER * seconds).fitness, *found), found

    report("Best known", against_records())
    report("Best of all runs", against_longer())


if __name__ == "__main__":
    main()
