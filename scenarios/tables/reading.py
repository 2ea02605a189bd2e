"""Reading a CSV table with a header, and a row for each job that starts with its name."""

import csv
import io
from pathlib import Path

from scenarios.document.table_section import TableSection
from scenarios.files.text import read_text
from scenarios.tables.table import Table
from twin import InputError
from twin.model.values import number


def read_table(path: Path, options: TableSection, instance: str | None = None) -> Table:
    if instance:
        raise InputError(f"{path}: holds one table, so there is no {instance!r} to pick")
    rows = [(at, row) for at, row in enumerate(csv.reader(io.StringIO(read_text(path))), 1) if any(row)]
    if len(rows) < 2 or len(rows[0][1]) < 2:
        raise InputError(f"{path}:1: needs a header like `job,Saw,Mill`, and below it a row for each job")
    machines = [name.strip() for name in rows[0][1][1:]]
    times: dict[str, list[float]] = {}
    for at, (job, *cells) in rows[1:]:
        if job in times:
            raise InputError(f"{path}:{at}: job {job!r} appears twice; give each job its own name")
        if len(cells) != len(machines):
            raise InputError(f"{path}:{at}: has {len(cells)} times, but the header has {len(machines)} machines")
        times[job] = [
            _time(cell, f"{path}:{at}: the time on {name}") for cell, name in zip(cells, machines, strict=True)
        ]
    return Table(list(times.values()), list(times), machines)


def _time(cell: str, what: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        raise InputError(f"{what} is {cell!r}, but must be a number; write 0 for no work") from None
    return number(value, what, ())
