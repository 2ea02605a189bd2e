"""`idoa+` on a line of 5,000 x 20, and on two workers against one."""

import json
import tempfile
from pathlib import Path
from statistics import mean

import numpy as np
from measuring import FLOWTWIN, SEEDS, command_line, run_program, table, verdict

SPEEDUP = 1.8


def large_line(row, jobs, limit):
    """The whole command, which includes starting, reading, and the check on the twin."""
    with tempfile.TemporaryDirectory() as folder:
        source, answer = Path(folder, "large.csv"), Path(folder, "answer.json")
        np.savetxt(source, np.random.default_rng(1).integers(1, 100, (jobs, 20)), "%d", ",")

        def solved(algorithm, seed):
            command = [*FLOWTWIN, "solve", source, "--algorithm", algorithm, "--seed", str(seed)]
            with answer.open("w") as output:
                seconds, peak = run_program([*command, "--json", "--time-limit", str(limit)], stdout=output)
            return json.loads(answer.read_text()) | {"whole": seconds, "peak": peak}

        # So that no measurement pays for compiling.
        run_program([*FLOWTWIN, "solve", "gearbox", "--json"])
        runs, title = [solved("idoa+", seed) for seed in SEEDS], f"{jobs:,} x 20 in {limit} s"
        for key, what in (("seconds", "the search"), ("whole", "the whole command")):
            most = max(run[key] for run in runs)
            row(
                f"{title}: {what}", f"{most:.1f} s", f"{most / limit:.2f}", "1.10 or less", verdict(most <= 1.1 * limit)
            )
        peak = max(run["peak"] for run in runs)
        row(f"{title}: peak memory", f"{peak:.0f} MB", "", "under 1 GB", verdict(peak < 1000))
        ours = mean(run["fitness"] for run in runs)
        for rival, seeds in (("neh", SEEDS[:1]), ("idoa", SEEDS)):
            theirs = mean(solved(rival, seed)["fitness"] for seed in seeds)
            figures = f"{ours:.4f} / {theirs:.4f}"
            row(f"{title}: fitness, idoa+ / {rival}", figures, "", "lower", verdict(ours < theirs))


def workers(row, seconds):
    from optimizer import solve
    from scenarios import load

    for name in ("ta011", "ta051", "ta101"):
        line = load(name).line
        counts = [
            [solve(line, seed=seed, time_limit=seconds, workers=n).history[-1].iteration for n in (2, 1)]
            for seed in SEEDS
        ]
        two, one = np.mean(counts, axis=0)
        title = f"Work on {name} in {seconds} s, 2 workers / 1"
        row(
            title,
            f"{two:.0f} / {one:.0f} iterations",
            f"{two / one:.2f}",
            f"{SPEEDUP} or more",
            verdict(two >= SPEEDUP * one),
        )


def main():
    quick = command_line(__doc__).parse_args().quick
    row = table("Measure", "Figures", "Ratio", "Target", "")
    # First, since a program's peak memory starts from that of the process that launches it.
    large_line(row, *((50, 0.2) if quick else (5000, 60)))
    workers(row, 0.5 if quick else 5)


if __name__ == "__main__":
    main()
