"""What the benchmarks share. Each prints its figures as Markdown, with the target beside each ratio."""

import os
import platform
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
SHARED_DATA = ROOT.parent / "shared" / "data"
FLOWTWIN = [sys.executable, "-m", "scenarios"]

os.environ.setdefault("FLOWTWIN_DATA", str(SHARED_DATA / "orlib"))


def fastest(*contenders, rounds=5):
    """Each function's best time in seconds. They take turns, so that noise on the machine falls on all alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            began = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - began)
    return best


def run_program(command, **options):
    """The seconds that a program takes, and the peak memory of its largest process in MB."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def table(*header):
    """Print a table's head, and return the function that prints a row."""

    def row(*cells):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    print(f"\n{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    row(*header)
    row(*["---"] * len(header))
    return row


def verdict(met):
    return "met" if met else "MISSED"
