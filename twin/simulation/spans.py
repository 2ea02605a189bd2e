"""From a log of events to the stretches of time between them."""

from typing import NamedTuple

import numpy as np

from twin.model import Line, Schedule
from twin.model.values import Floats, Ints
from twin.simulation.log import Log, State


class Spans(NamedTuple):
    """Each machine's states while it is on, by machine and then time, as columns. None has length 0."""

    machine: Ints
    state: Ints
    position: Ints
    start: Floats
    end: Floats
    power: Floats


def spans_of(line: Line, schedule: Schedule, log: Log) -> Spans:
    by_machine = np.argsort(log.machine, kind="stable")
    opening, closing = by_machine[:-1], by_machine[1:]
    # A machine's last event switches it off, so no span that is kept runs from one machine into the next.
    kept = (log.state[opening] != State.OFF) & (log.time[closing] > log.time[opening])
    opening, closing = opening[kept], closing[kept]
    machine, state, position = log.machine[opening], log.state[opening], log.position[opening]
    gear = schedule.gears[schedule.order[position], machine]
    power = _power_table(line)[machine, state, gear]
    return Spans(machine, state, position, log.time[opening], log.time[closing], power)


def _power_table(line: Line) -> Floats:
    """What a machine draws, by machine, state and gear."""
    table = np.zeros((len(line.machines), len(State), max(len(machine.power) for machine in line.machines)))
    for draw, machine in zip(table, line.machines, strict=True):
        draw[State.PROCESSING, : len(machine.power)] = machine.power
        draw[State.BLOCKED :] = machine.idle_power
        own = {State.BLOCKED: machine.blocked_power, State.DOWN: machine.down_power}
        if machine.standby:
            own |= {State.STANDBY: machine.standby.power, State.WAKING: machine.standby.wake_power}
        for state, power in own.items():
            if power is not None:
                draw[state] = power
    return table
