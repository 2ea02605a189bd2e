"""`idoa+` in 1 s against IDOA, pymoo's GA and CP-SAT in 30 s, each on one core. It takes 40 minutes on two."""

from functools import partial
from statistics import mean

from measuring import SEEDS, best_known, command_line, on_one_core_each, table, verdict
from peers.cpsat import cpsat_fitness
from peers.evolution import ga_fitness

from optimizer import solve
from scenarios import load


def our_fitness(algorithm, line, seed, seconds):
    return solve(line, algorithm, seed=seed, time_limit=seconds).fitness


CONTENDERS = {
    "idoa+": (partial(our_fitness, "idoa+"), 1),
    "idoa": (partial(our_fitness, "idoa"), 30),
    "pymoo GA": (ga_fitness, 30),
    "CP-SAT": (cpsat_fitness, 30),
}


def main():
    quick = command_line(__doc__).parse_args().quick
    records, scale = (best_known("fitness")[:1], 0.05) if quick else (best_known("fitness"), 1)
    lines = [load(known["instance"], buffers=int(known["buffers"])).line for known in records]
    results = on_one_core_each(
        partial(search, line, seed, seconds=scale * seconds)
        for line in lines
        for search, seconds in CONTENDERS.values()
        for seed in SEEDS
    )
    row = table("Line", *(f"{name}, {seconds} s" for name, (_, seconds) in CONTENDERS.items()), "Ahead of all")
    means = []
    for known in records:
        means.append([mean(next(results) for _ in SEEDS) for _ in CONTENDERS])
        ours, *theirs = means[-1]
        name = f"{known['instance']}, buffers {known['buffers']}"
        row(name, *(f"{fitness:.5f}" for fitness in means[-1]), verdict(ours < min(theirs)))
    row("Mean", *(f"{mean(column):.5f}" for column in zip(*means, strict=True)), "")


if __name__ == "__main__":
    main()
