"""`find_front` against pymoo's NSGA-II on the paper's ten lines, 5 s on one core each."""

from functools import partial
from statistics import mean

import numpy as np
from measuring import SEEDS, command_line, on_one_core_each, table, verdict
from moocore import hypervolume
from peers.evolution import nsga2_front

from optimizer import find_front
from scenarios import load

# Both objectives are scaled to run from 0 to 1 over all the fronts of a line.
REFERENCE = (1.1, 1.1)


def our_front(line, seed, seconds):
    return np.array([point[:2] for point in find_front(line, seed=seed, time_limit=seconds).points])


def main():
    quick = command_line(__doc__).parse_args().quick
    names, seconds = [f"rec{number:02}" for number in range(1, 3 if quick else 21, 2)], 0.5 if quick else 5
    results = on_one_core_each(
        partial(search, load(name).line, seed, seconds)
        for name in names
        for search in (our_front, nsga2_front)
        for seed in SEEDS
    )
    row = table("Line", "Points", "Hypervolume", "NSGA-II's", "Ratio", "Larger")
    for name in names:
        fronts = [next(results) for _ in range(2 * len(SEEDS))]
        everything = np.concatenate(fronts)
        scaled = [(front - everything.min(axis=0)) / np.ptp(everything, axis=0) for front in fronts]
        ours, theirs = np.reshape([hypervolume(front, ref=REFERENCE) for front in scaled], (2, -1)).mean(axis=1)
        points = mean(len(front) for front in fronts[: len(SEEDS)])
        row(name, f"{points:.0f}", f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}", verdict(ours > theirs))


if __name__ == "__main__":
    main()
