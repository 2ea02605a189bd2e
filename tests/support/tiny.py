"""Lines so small that every schedule can be tried."""

import functools
import itertools
import random

from tests.support.reference import every_schedule, exact
from twin import Line, Machine

SHAPES = [(3, 2, 3), (4, 2, 2), (3, 3, 2), (2, 3, 3), (5, 3, 1), (1, 3, 3), (4, 1, 3)]


def tiny_line(seed):
    """Machines differ in their gears, powers and idle power, and gaps in their buffers."""
    draw = random.Random(seed)
    jobs, count, most_gears = SHAPES[seed % len(SHAPES)]
    machines = []
    for i in range(count):
        speeds = draw.sample([0.5, 1, 1.2, 1.4, 2], most_gears if i == 0 else draw.randint(1, most_gears))
        power = [round(speed * speed * draw.uniform(2, 6), 1) for speed in speeds]
        machines.append(Machine(f"M{i + 1}", speeds, power, draw.choice([0, 0.5, 1, 4])))
    return Line(
        [[draw.choice([0, 2.5, *range(1, 20)]) for _ in machines] for _ in range(jobs)],
        machines=machines,
        buffers=[draw.choice([0, 0, 1, None]) for _ in range(count - 1)],
        time_weight=draw.choice([0.5, 0.5, 0.2, 0.8, 0, 1]),
    )


@functools.cache
def all_figures(line):
    """The makespan and energy of every schedule."""
    return [exact(line, schedule)[:2] for schedule in every_schedule(line)]


def best_fitness(line):
    return min(itertools.starmap(line.fitness, all_figures(line)))


def least_energy(line, deadline):
    return min(energy for makespan, energy in all_figures(line) if makespan <= deadline)
