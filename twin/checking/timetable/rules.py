"""The rules of a line, each as a search for the rows that break it.

An operation that is missing has NaN for its times, so it breaks no rule but the first.
"""

import functools
import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from twin.checking.timetable.layout import Layout
from twin.checking.timetable.rounding import allowance_for
from twin.model import Line
from twin.model.errors import counted
from twin.model.values import Floats, Ints


class Fault(NamedTuple):
    """`kind` is overlap, duration, order, buffer, gear, missing or repeated."""

    kind: str
    job: str
    machine: str
    time: float | None
    row: int | None
    message: str


class Rules:
    def __init__(self, line: Line, layout: Layout, tolerance: float | None) -> None:
        self._line, self._layout = line, layout
        self._machines = [machine.name for machine in line.machines]
        self.gears, self._durations = _gears_and_durations(line, layout)
        given = np.array([layout.start, layout.finish, layout.depart])
        allowance = allowance_for(given, self._durations, line.units, tolerance)
        sizes = np.fmax.reduce(np.abs(given))
        self._slack = allowance.at(sizes)
        self.tolerance = float(allowance.rounding(np.nan_to_num(sizes).max()))
        self.orders = self._orders()
        self.departures = self._departures()

    def faults(self) -> Iterator[Fault]:
        yield from self._incomplete()
        yield from self._wrong_durations()
        yield from self._jobs_in_two_places()
        for i in range(len(self._machines)):
            yield from self._machine_overlaps(i)
            if i:
                yield from self._changes_of_order(i)
                yield from self._overfull(i - 1)

    def _orders(self) -> list[list[int]]:
        """The order on each machine. Operations of length 0 can tie; they keep the order that other machines give."""
        middles = (self._layout.start + self._layout.finish) / 2
        order = np.argsort(np.nansum(middles, axis=1) + np.nansum(self._layout.depart, axis=1), kind="stable").tolist()
        orders = []
        for starts, *rest in zip(
            *(each.T.tolist() for each in (self._layout.start, middles, self._slack)), strict=True
        ):
            present = [j for j in order if not math.isnan(starts[j])]
            orders.append(sorted(present, key=functools.cmp_to_key(functools.partial(_sooner, starts, *rest))))
            order = orders[-1] + [j for j in order if math.isnan(starts[j])]
        return orders

    def _departures(self) -> Floats:
        """A job with no departure stays on its machine for as long as it can, which asks least of the buffer."""
        start, finish, depart = self._layout[:3]
        latest = finish.copy()
        latest[:, :-1] = start[:, 1:]
        for i, order in enumerate(self.orders):
            latest[order[:-1], i] = np.minimum(latest[order[:-1], i], start[order[1:], i])
        return np.fmax(finish, np.where(np.isnan(depart), latest, depart))

    def _incomplete(self) -> Iterator[Fault]:
        for j, i in np.argwhere(np.isnan(self._layout.start)).tolist():
            yield self._fault("missing", j, i, None, f"has no row for {self._machines[i]}")
        for j, i, entry in self._layout.repeats:
            fault = self._fault("repeated", j, i, entry.start, f"is on {self._machines[i]} more than once")
            yield fault._replace(row=getattr(entry, "row", None))

    def _wrong_durations(self) -> Iterator[Fault]:
        start, finish, depart, gear = self._layout[:4]
        for j, i in np.argwhere(np.isnan(self._durations) & ~np.isnan(start)).tolist():
            gears = counted(len(self._line.machines[i].speeds), "gear")
            yield self._fault("gear", j, i, start[j, i], f"has gear {gear[j, i]}, but {self._machines[i]} has {gears}")
        for j, i in np.argwhere(np.abs(finish - start - self._durations) > self._slack).tolist():
            span = f"{_time(finish[j, i] - start[j, i])} on {self._machines[i]}"
            span += f", from {_time(start[j, i])} to {_time(finish[j, i])}"
            yield self._fault("duration", j, i, start[j, i], f"takes {span}, but needs {self._needs(j, i)}")
        for j, i in np.argwhere(finish - depart > self._slack).tolist():
            what = f"leaves {self._machines[i]} at {_time(depart[j, i])}, before it finishes at {_time(finish[j, i])}"
            yield self._fault("duration", j, i, depart[j, i], what)

    def _needs(self, j: int, i: int) -> str:
        if gear := self._layout.gear[j, i]:
            return f"{_time(self._durations[j, i])} in gear {gear}"
        choices = dict.fromkeys(_time(self._line.times[j, i] / speed) for speed in self._line.machines[i].speeds)
        return " or ".join(choices)

    def _jobs_in_two_places(self) -> Iterator[Fault]:
        start = self._layout.start
        for j, i in np.argwhere(self.departures[:, :-1] - start[:, 1:] > self._slack[:, 1:]).tolist():
            what = f"starts on {self._machines[i + 1]} at {_time(start[j, i + 1])}"
            what += f", but is on {self._machines[i]} until {_time(self.departures[j, i])}"
            yield self._fault("overlap", j, i + 1, start[j, i + 1], what)

    def _machine_overlaps(self, i: int) -> Iterator[Fault]:
        start, leaves, slack = (table[:, i].tolist() for table in (self._layout.start, self.departures, self._slack))
        # By start, so that one long operation is found to overlap each that it spans.
        order = sorted(self.orders[i], key=lambda j: start[j] + min(slack[j], (leaves[j] - start[j]) / 2))
        holder = None
        for j in order:
            if holder is not None and leaves[holder] - start[j] > slack[j] and leaves[j] - start[holder] > slack[j]:
                what = f"starts on {self._machines[i]} at {_time(start[j])}"
                what += f", while job {self._line.jobs[holder]} is there until {_time(leaves[holder])}"
                yield self._fault("overlap", j, i, start[j], what)
            if holder is None or leaves[j] > leaves[holder]:
                holder = j

    def _changes_of_order(self, i: int) -> Iterator[Fault]:
        before = {job: position for position, job in enumerate(self.orders[i - 1])}
        for first, second in itertools.pairwise(job for job in self.orders[i] if job in before):
            if before[first] > before[second]:
                what = f"goes before job {self._line.jobs[second]} on {self._machines[i]}"
                what += f", but after it on {self._machines[i - 1]}"
                yield self._fault("order", first, i, self._layout.start[first, i], what)

    def _overfull(self, gap: int) -> Iterator[Fault]:
        if (slots := self._line.buffers[gap]) is None:
            return
        enters, leaves = self.departures[:, gap], self._layout.start[:, gap + 1]
        leaves = leaves - self._slack[:, gap + 1]
        waiting: list[float] = []
        for j in sorted(np.flatnonzero(leaves > enters).tolist(), key=enters.__getitem__):
            while waiting and waiting[0] <= enters[j]:
                heapq.heappop(waiting)
            heapq.heappush(waiting, leaves[j])
            if len(waiting) > slots:
                what = f"waits between {self._machines[gap]} and {self._machines[gap + 1]} from {_time(enters[j])}"
                what += f", which makes {counted(len(waiting), 'job')} where there is room for {slots or 'none'}"
                yield self._fault("buffer", j, gap, enters[j], what)

    def _fault(self, kind: str, j: int, i: int, time: float | None, what: str) -> Fault:
        job, row = self._line.jobs[j], int(self._layout.row[j, i]) or None
        return Fault(kind, job, self._machines[i], None if time is None else float(time), row, f"job {job} {what}")


def _gears_and_durations(line: Line, layout: Layout) -> tuple[Ints, Floats]:
    """Gears from 0: as given, or else the one that fits best. A gear that the machine lacks lasts NaN."""
    gears, durations = layout.gear - 1, np.full(line.times.shape, np.nan)
    for i, machine in enumerate(line.machines):
        choices = line.times[:, [i]] / np.array(machine.speeds)
        misfit = np.abs(choices - (layout.finish[:, [i]] - layout.start[:, [i]]))
        gears[:, i] = np.where(gears[:, i] < 0, np.nan_to_num(misfit).argmin(axis=1), gears[:, i])
        known = (gears[:, i] < len(machine.speeds)) & ~np.isnan(layout.start[:, i])
        durations[known, i] = choices[known, gears[known, i]]
    return gears, durations


def _sooner(starts: list[float], middles: list[float], slack: list[float], a: int, b: int) -> int:
    """Of two operations that start together, the shorter comes first."""
    for times, least in ((starts, slack[a]), (middles, slack[a] / 2)):
        if abs(times[a] - times[b]) > least:
            return -1 if times[a] < times[b] else 1
    return 0


def _time(value: float) -> str:
    """Enough digits for a small difference to show, and all of a count of seconds since 1970."""
    return f"{value:.{10 if abs(value) < 1e6 else 15}g}"
