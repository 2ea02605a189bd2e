"""Between a schedule's indices and the names and numbers that people use."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np

from scenarios.document.schema import ScheduleSection
from twin import InputError, Line, Schedule
from twin.model.errors import Key, counted, listing, suggestion
from twin.model.machine import MOST_GEARS
from twin.model.values import Ints

logger = logging.getLogger("flowtwin")

_ORDER, _GEARS = ("schedule", "order"), ("schedule", "gears")


def schedule_of(section: ScheduleSection, line: Line) -> Schedule:
    order = range(len(line.jobs)) if section.order is None else _each_job_once(section.order, line, _ORDER)
    gears = _one_gear(section.gears, line) if isinstance(section.gears, int) else _gear_table(section.gears, line)
    schedule = Schedule(order, gears)
    schedule.check(line)
    return schedule


def named_order(line: Line, schedule: Schedule) -> list[str]:
    return [line.jobs[job] for job in schedule.order.tolist()]


def named_gears(line: Line, schedule: Schedule) -> dict[str, list[int]]:
    return dict(zip(line.jobs, (schedule.gears + 1).tolist(), strict=True))


def _each_job_once(names: Sequence[str], line: Line, key: Key) -> list[int]:
    waiting = {name: job for job, name in enumerate(line.jobs)}
    jobs = []
    for index, name in enumerate(names):
        if name not in waiting:
            fault = (
                "twice; name each job once"
                if name in line.jobs
                else f"but there is none; {suggestion(name, line.jobs)}"
            )
            raise InputError(f"{key[-1]} names job {name!r} {fault}", (*key, index if key == _ORDER else name))
        jobs.append(waiting.pop(name))
    if waiting:
        raise InputError(f"{key[-1]} leaves out {listing(waiting)}; name each job once", key)
    return jobs


def _one_gear(gear: int, line: Line) -> Ints:
    counts = np.array([len(machine.speeds) for machine in line.machines])
    if not 1 <= gear <= counts.max():
        raise InputError(f"gear is {gear}, but this line's gears run from 1 to {counts.max()}", _GEARS)
    if short := [machine.name for machine in line.machines if len(machine.speeds) < gear]:
        logger.warning("%s: there is no gear %d, so the last gear is used.", listing(short), gear)
    return np.broadcast_to(np.minimum(gear, counts) - 1, line.times.shape)


def _gear_table(rows: Mapping[str, list[int]], line: Line) -> Ints:
    _each_job_once(list(rows), line, _GEARS)
    for name, row in rows.items():
        if len(row) != len(line.machines):
            raise InputError(
                f"job {name!r} has {counted(len(row), 'gear')}, but the line has "
                f"{counted(len(line.machines), 'machine')}; give one for each",
                (*_GEARS, name),
            )
        if min(row) < 1 or max(row) > MOST_GEARS:
            wrong = min(row) if min(row) < 1 else max(row)
            raise InputError(f"job {name!r} has gear {wrong}; use its machine's gears, from 1", (*_GEARS, name))
    return np.subtract([rows[name] for name in line.jobs], 1, dtype=np.int64)
