"""Do two workers halve a study's time, and do time and memory keep step with its runs?"""

import json
import tempfile
from functools import partial
from pathlib import Path

from measuring import FLOWTWIN, command_line, fastest, run_program, table, verdict

SPEEDUP = 1.7
# What ten times the runs may multiply the time for each run by, and the memory.
LINEAR, FLAT = 1.2, 1.1
GRID = {"buffers": [0, 1, 2, 3, 4], "solver.algorithm": ["idoa", "ga"]}
CELLS = 10


def study(*arguments):
    """Seconds and peak MB of the whole command, in a new folder so that no stored run is reused."""
    with tempfile.TemporaryDirectory() as folder:
        return run_program([*FLOWTWIN, "study", *map(str, arguments), "--out", folder])


def short_runs(runs, *flags):
    with tempfile.TemporaryDirectory() as folder:
        source, solver = Path(folder, "many.json"), {"iterations": 2, "population": 10}
        source.write_text(json.dumps({"jobs": "ta001", "solver": solver, "study": {"vary": GRID}}))
        return study(source, "--runs", runs // CELLS, *flags)


def compare(row, title, figures, unit, most):
    ratio, text = figures[1] / figures[0], ", ".join(f"{figure:.1f} {unit}" for figure in figures)
    row(title, text, f"{ratio:.2f}", f"{most:g} or less", verdict(ratio <= most))


def main():
    parser = command_line(__doc__)
    parser.add_argument("--paper", action="store_true", help="also time the whole of `paper`, which takes minutes")
    options = parser.parse_args()
    # So that no measurement pays for compiling.
    study("quick", "--runs", 1, "--no-report")
    row = table("Measurement", "Figures", "Ratio", "Target", "")

    shorter = ["--runs", 1, "--iterations", 2, "--no-report"] * options.quick
    commands = [partial(study, "paper-doa", "--workers", workers, *shorter) for workers in (1, 2)]
    one, two = fastest(*commands, rounds=1 if options.quick else 3)
    figures = f"{one:.1f} s, {two:.1f} s"
    row(
        "paper-doa on 1 and 2 workers", figures, f"{one / two:.2f}", f"{SPEEDUP} or more", verdict(one / two >= SPEEDUP)
    )

    sizes = (20, 100) if options.quick else (1_000, 10_000)
    title = f"{sizes[0]:,} and {sizes[1]:,} runs"
    # In one process and without figures, nothing hides a growth in the study's own bookkeeping.
    start, small, large = (short_runs(size, "--workers", 1, "--no-report") for size in (CELLS, *sizes))
    paces = [1000 * (each[0] - start[0]) / (size - CELLS) for each, size in zip((small, large), sizes, strict=True)]
    compare(row, f"Time for each of {title}, after start-up", paces, "ms", LINEAR)
    compare(row, f"Peak memory of {title}", [small[1], large[1]], "MB", FLAT)
    peaks = [short_runs(size, "--workers", 2)[1] for size in sizes]
    compare(row, f"Peak memory of {title} on 2 workers, with the report", peaks, "MB", FLAT)

    for name, most in [("quick", 60)] * (not options.quick) + [("paper", 600)] * options.paper:
        seconds = study(name, "--workers", 2)[0]
        row(f"{name} on 2 workers", f"{seconds:.0f} s", "", f"under {most} s", verdict(seconds < most))


if __name__ == "__main__":
    main()
