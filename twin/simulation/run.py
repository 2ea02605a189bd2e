"""Wiring stations and buffers into a line, and running it."""

from itertools import pairwise

import numpy as np
import simpy

from twin.model import Line, Schedule
from twin.simulation.buffer import Buffer
from twin.simulation.log import columns
from twin.simulation.station import Station
from twin.simulation.timeline import Timeline


def simulate(line: Line, schedule: Schedule | None = None) -> Timeline:
    """Run a schedule on the twin. The default is the listed order in the first gear."""
    schedule = schedule or Schedule.listed(line)
    schedule.check(line)
    env = simpy.Environment(0.0)
    log: list[float] = []
    stations = [Station(env, i, _durations(line, schedule, i), log) for i in range(len(line.machines))]
    buffers = [
        Buffer(env, capacity, before.release, after.receive)
        for capacity, (before, after) in zip(line.buffers, pairwise(stations), strict=True)
    ]
    for station, supply, outlet in zip(stations, [None, *buffers], [*buffers, None], strict=True):
        env.process(station.run(supply, outlet))
    env.run()
    # SimPy ends a deadlocked run without a word.
    if stuck := [line.machines[station.index].name for station in stations if station.jobs_left]:
        raise RuntimeError(f"the twin stopped at {env.now:g} with work left on {', '.join(stuck)}")
    return Timeline(line, schedule, columns(log))


def _durations(line: Line, schedule: Schedule, machine: int) -> list[float]:
    speeds = np.take(line.machines[machine].speeds, schedule.gears[schedule.order, machine])
    durations: list[float] = (line.times[schedule.order, machine] / speeds).tolist()
    return durations
