"""The evaluator and IDOA against plain alternatives, and what the command costs to start."""

import os
import sys
import tempfile
from pathlib import Path

from measuring import FLOWTWIN, command_line, fastest, run_program, table, verdict

# Kernels evaluate this many operations for each timing.
OPERATIONS = 20_000_000


def commands(row, quick):
    """These come first, since a program's peak memory starts from that of the process that launches it."""
    programs = [[*FLOWTWIN, "--help"], [sys.executable, "-c", "import numpy"]]
    ours, numpy = fastest(*(lambda each=each: run_program(each) for each in programs), rounds=2 if quick else 20)
    row(
        "`--help` / `import numpy`",
        f"{ours:.3f} / {numpy:.3f} s",
        f"{ours / numpy:.2f}",
        "under 3",
        verdict(ours < 3 * numpy),
    )
    with tempfile.TemporaryDirectory() as folder:
        fresh = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": folder}}
        command = [*FLOWTWIN, "solve", "gearbox", *["--algorithm", "neh"] * quick]

        def kernels():
            return {path: path.stat().st_mtime_ns for path in Path(folder, "kernels").rglob("*.nb?")}

        first, compiled = run_program(command, **fresh)[0], kernels()
        later = run_program(command, **fresh)[0]
        row("`solve gearbox`, first run", f"{first:.1f} s", "", "under 30 s", verdict(first < 30))
        row(
            "`solve gearbox`, later runs", f"{later:.1f} s", "", "compile nothing", verdict(kernels() == compiled != {})
        )
        for algorithm in ("neh",) if quick else ("idoa", "idoa+"):
            peak = run_program([*FLOWTWIN, "solve", "ta111", "--algorithm", algorithm], **fresh)[1]
            row(f"Peak memory of `solve ta111`, {algorithm}", f"{peak:.0f} MB", "", "under 600 MB", verdict(peak < 600))


def evaluators(row, quick):
    import numpy as np
    from peers.scalar import plain_loop

    from optimizer.kernels.batch import evaluate_batch, new_batch
    from optimizer.kernels.problem import problem_of
    from scenarios import load

    for name in ("rec19", "ta051", "ta111"):
        line, rng = load(name).line, np.random.default_rng(1)
        problem, machine = problem_of(line), line.machines[0]
        batch, everyone = new_batch(problem, 100), np.arange(100)
        batch.orders[:] = rng.permuted(batch.orders, axis=1)
        batch.gears[:] = rng.integers(3, size=batch.gears.shape)
        plain = (problem.times, np.array(machine.speeds), np.array(machine.power), 1.0, 1, batch.orders, batch.gears)
        evaluate_batch(problem, batch, everyone)
        np.testing.assert_allclose(plain_loop(*plain), batch.scores, rtol=1e-12)
        repeats = range(1 if quick else OPERATIONS // batch.gears.size)
        seconds = fastest(
            lambda: [plain_loop(*plain) for _ in repeats],  # noqa: B023
            lambda: [evaluate_batch(problem, batch, everyone) for _ in repeats],  # noqa: B023
            rounds=15,
        )
        theirs, ours = (1e9 * each / len(repeats) / batch.gears.size for each in seconds)
        title = f"An operation of {name}, scalar numba loop / batch"
        row(title, f"{theirs:.2f} / {ours:.2f} ns", f"{theirs / ours:.1f}", "2 or more", verdict(theirs >= 2 * ours))


def searches(row, quick):
    from peers.evolution import ga_fitness

    from optimizer import solve
    from scenarios import load

    line, iterations = load("rec19").line, 2 if quick else 100
    count = solve(line, "idoa", iterations=iterations).evaluations
    theirs, ours = fastest(
        lambda: ga_fitness(line, 1, evaluations=count), lambda: solve(line, "idoa", iterations=iterations), rounds=3
    )
    title = f"{count:,} evaluations of rec19, pymoo's GA / IDOA"
    row(title, f"{theirs:.2f} / {ours:.3f} s", f"{theirs / ours:.0f}", "20 or more", verdict(theirs >= 20 * ours))
    for name, target, most in (("ta011", "about 2 s", 2.5), ("ta111", "30 s or less", 30)):
        line = load(name).line
        seconds = solve(line, iterations=iterations).seconds
        title = "The default search on {} ({} x {})".format(name, *line.times.shape)
        row(title, f"{seconds:.1f} s", "", target, verdict(seconds <= most))


def main():
    quick = command_line(__doc__).parse_args().quick
    row = table("Measure", "Figures", "Ratio", "Target", "")
    for part in (commands, evaluators, searches):
        part(row, quick)


if __name__ == "__main__":
    main()
