"""The model's formula in exact fractions, written apart from both the twin and the evaluator."""

import itertools
from fractions import Fraction
from typing import NamedTuple

from twin import Schedule


class Exact(NamedTuple):
    makespan: float
    energy: float
    departures: list


def exact(line, schedule):
    depart, energy = {}, Fraction(0)
    for k, job in enumerate(schedule.order):
        for i, machine in enumerate(line.machines):
            gear = schedule.gears[job][i]
            duration = Fraction(line.times[job][i]) / Fraction(machine.speeds[gear])
            finish = max(depart.get((k - 1, i), 0), depart.get((k, i - 1), 0)) + duration
            slots = (*line.buffers, None)[i]
            depart[k, i] = finish if slots is None else max(finish, depart.get((k - slots - 1, i + 1), 0))
            energy += Fraction(machine.power[gear]) * duration
            if k:
                energy += Fraction(machine.idle_power) * (depart[k, i] - depart[k - 1, i] - duration)
    jobs, machines = line.times.shape
    departures = [[float(depart[k, i]) for i in range(machines)] for k in range(jobs)]
    return Exact(departures[-1][-1], float(energy) * line.energy_factor, departures)


def every_schedule(line):
    choices = [range(len(machine.speeds)) for machine in line.machines]
    rows = list(itertools.product(*choices))
    for order in itertools.permutations(range(len(line.jobs))):
        for gears in itertools.product(rows, repeat=len(line.jobs)):
            yield Schedule(order, gears)
