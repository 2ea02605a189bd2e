"""Input past a limit is refused by a process that has little memory and little processor time."""

import os
import subprocess
import sys
import zipfile

import pytest
from openpyxl import Workbook

resource = pytest.importorskip("resource")

# Beyond what the imports take.
SPARE_BYTES, SECONDS = 400_000_000, 30
PROGRAM = f"""
import resource, sys
from scenarios import load
from twin import InputError
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + {SPARE_BYTES},) * 2)
resource.setrlimit(resource.RLIMIT_CPU, ({SECONDS},) * 2)
for name in sys.argv[1:]:
    try:
        print(name, load(name).line.times.shape, flush=True)
    except InputError as error:
        print(error, flush=True)
"""
ROW = ",".join(["7"] * 1000)
ALIASES = "".join(f"a{level + 1}: &a{level + 1} [{', '.join([f'*a{level}'] * 10)}]\n" for level in range(12))
TEXTS = {
    "cells.csv": (lambda: f"{ROW}\n" * 20_000, "limit of 6,000,000 cells"),
    "lines.csv": (lambda: "7\n" * 2_000_000, "limit of 1,100,000 lines"),
    "ragged.csv": (lambda: "," * 50_000 + "7\n" + "7,7\n" * 50_000, "limit of 6,000,000 cells"),
    "operations.csv": (lambda: f"{ROW}\n" * 1001, "the limit is 1,000,000"),
    "columns.csv": (lambda: "7," * 2_000_000, "limit of 16,384 columns"),
    "sparse.csv": (
        lambda: "Job,Machine,Time\n" + "".join(f"j{at},m{at},7\n" for at in range(20_000)),
        "the limit is 1,000,000",
    ),
    "sizes.txt": (lambda: "100000000 100000\n1 2 3\n", "the limit is 1,000,000"),
    "operations.yaml": (lambda: "jobs:\n" + f"- [{ROW}]\n" * 3000, "limit of 1,000,000 operations"),
    "aliases.yaml": (lambda: f"a0: &a0 [1]\n{ALIASES}", "limit of 6,000,000 values"),
    "aliased-jobs.yaml": (lambda: f"jobs:\n- &a [{ROW}]\n" + "- *a\n" * 5000, "the limit is 1,000,000"),
    "nested.yaml": (lambda: "jobs: " + "[" * 1_000_000, "limit of 20 levels"),
    "largest.csv": (lambda: f"{ROW}\n" * 1000, "(1000, 1000)"),
}
OTHERS = {"bytes.csv": "limit of 100 MB", "far.xlsx": "limit of 6,000,000 cells", "packed.xlsx": "limit of 400 MB"}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("needs Linux's cap on memory")
    folder = tmp_path_factory.mktemp("limits")
    for name, (text, _) in TEXTS.items():
        (folder / name).write_text(text())
    (folder / "bytes.csv").touch()
    os.truncate(folder / "bytes.csv", 10**9)
    book = Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 7
    book.save(folder / "far.xlsx")
    with (
        zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        part.writelines([bytes(10**6)] * 401)
    command = [sys.executable, "-c", PROGRAM, *TEXTS, *OTHERS]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    for path in folder.iterdir():
        path.unlink()
    assert run.returncode == 0, run.stdout + run.stderr
    return dict(zip([*TEXTS, *OTHERS], run.stdout.splitlines(), strict=True))


@pytest.mark.parametrize("name", [*TEXTS, *OTHERS])
def test_a_limit_is_named_with_the_file(answers, name):
    assert answers[name].startswith(name)
    assert (OTHERS.get(name) or TEXTS[name][1]) in answers[name]
