"""A decision for a line: the order of the jobs and the gear of each operation."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from twin.model.errors import InputError, counted
from twin.model.line import Line
from twin.model.values import Ints, read_only, settle


@dataclass(frozen=True, init=False, eq=False)
class Schedule:
    """`order[position]` is a job, and `gears[job, machine]` a gear. All count from 0."""

    order: Ints
    gears: Ints

    def __init__(self, order: ArrayLike, gears: ArrayLike) -> None:
        jobs, table = _indices(order, 1, "order"), _indices(gears, 2, "gears")
        if not np.array_equal(np.sort(jobs), np.arange(len(jobs))):
            raise InputError(f"order must hold each of 0 to {len(jobs) - 1} once", ("schedule", "order"))
        if len(table) != len(jobs):
            raise InputError(
                f"gears has {counted(len(table), 'row')}, but order has {counted(len(jobs), 'job')}",
                ("schedule", "gears"),
            )
        settle(self, order=jobs, gears=table)

    @classmethod
    def listed(cls, line: Line, gear: ArrayLike = 0) -> Self:
        """The jobs as listed, in one gear throughout or in one gear for each machine."""
        return cls(np.arange(len(line.jobs)), np.broadcast_to(gear, line.times.shape))

    def check(self, line: Line) -> None:
        """Raise InputError unless this schedule can run on the line."""
        if self.gears.shape != line.times.shape:
            raise InputError(
                "the schedule is for {} jobs on {} machines, but the line has {} on {}".format(
                    *self.gears.shape, *line.times.shape
                ),
                ("schedule",),
            )
        missing = self.gears >= [len(machine.speeds) for machine in line.machines]
        if missing.any():
            j, i = np.argwhere(missing)[0]
            machine = line.machines[i]
            raise InputError(
                f"job {line.jobs[j]!r} runs on {machine.name} in gear {self.gears[j, i] + 1}, "
                f"but {machine.name} has {counted(len(machine.speeds), 'gear')}",
                ("schedule", "gears", line.jobs[j]),
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return np.array_equal(self.order, other.order) and np.array_equal(self.gears, other.gears)

    def __hash__(self) -> int:
        return hash((self.order.tobytes(), self.gears.tobytes()))


def _indices(values: ArrayLike, dimensions: int, key: str) -> Ints:
    shape = "a list" if dimensions == 1 else "a table, by job and machine,"
    fault = InputError(f"{key} must be {shape} of whole numbers from 0", ("schedule", key))
    try:
        array = np.asarray(values)
    except ValueError:
        raise fault from None
    if array.ndim != dimensions or array.size == 0 or array.dtype.kind not in "iuf":
        raise fault
    if not ((array >= 0) & (array < 2**31) & (array == np.floor(array))).all():
        raise fault
    return read_only(np.array(array, dtype=np.int64, order="C"))
