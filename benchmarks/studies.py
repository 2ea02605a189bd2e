"""Do two workers halve a study's time, and do time and memory keep step with its runs?"""

import argparse
import json
import tempfile
from pathlib import Path

from measuring import FLOWTWIN, run_program, table, verdict

SPEEDUP = 1.7
# Ten times the runs may take this much more than ten times as long, and this much more memory.
LINEAR, FLAT = 1.2, 1.1
GRID = {"buffers": [0, 1, 2, 3, 4], "solver.algorithm": ["idoa", "ga"]}


def study(*arguments):
    """Seconds and peak MB of the whole command, in a new folder so that no stored run is reused."""
    with tempfile.TemporaryDirectory() as folder:
        return run_program([*FLOWTWIN, "study", *map(str, arguments), "--out", folder])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a smoke test, too short for its figures to count")
    parser.add_argument("--paper", action="store_true", help="also time the whole of `paper`, which takes minutes")
    options = parser.parse_args()
    # So that no measurement pays for compiling.
    study("paper", "--runs", 1, "--iterations", 1, "--buffers", 1, "--no-report")
    row = table("Measurement", "Figures", "Ratio", "Target", "")

    shorter = ["--runs", 1, "--iterations", 2, "--no-report"] * options.quick
    one, two = (study("paper-doa", "--workers", workers, *shorter)[0] for workers in (1, 2))
    figures = f"{one:.1f} s, {two:.1f} s"
    row(
        "paper-doa on 1 and 2 workers", figures, f"{one / two:.2f}", f"{SPEEDUP} or more", verdict(one / two >= SPEEDUP)
    )

    # Runs this short and no figures leave little but the study's own bookkeeping, so a growth in that would show.
    sizes = (10, 100) if options.quick else (1_000, 10_000)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "many.json")
        solver = {"iterations": 2, "population": 10}
        source.write_text(json.dumps({"jobs": "ta001", "solver": solver, "study": {"vary": GRID}}))
        small, large = (study(source, "--runs", size // 10, "--workers", 2, "--no-report") for size in sizes)
        reported = [study(source, "--runs", size // 10, "--workers", 2) for size in sizes]
    title = f"{sizes[0]:,} and {sizes[1]:,} runs"
    for kind, (first, second) in {"data only": (small, large), "with the report": reported}.items():
        for index, (measure, unit, most) in enumerate([("Time", "s", 10 * LINEAR), ("Peak memory", "MB", FLAT)]):
            ratio, figures = second[index] / first[index], f"{first[index]:.1f} {unit}, {second[index]:.1f} {unit}"
            row(f"{measure} of {title}, {kind}", figures, f"{ratio:.2f}", f"{most:g} or less", verdict(ratio <= most))

    for name, most in [("quick", 60)] * (not options.quick) + [("paper", 600)] * options.paper:
        seconds = study(name, "--workers", 2)[0]
        row(f"{name} on 2 workers", f"{seconds:.0f} s", "", f"under {most} s", verdict(seconds < most))


if __name__ == "__main__":
    main()
