"""The analytic evaluator, for callers in Python."""

from collections.abc import Sequence

import numpy as np

from optimizer.kernels.batch import evaluate_batch, new_batch
from optimizer.kernels.problem import Gears, Orders, problem_of
from optimizer.kernels.scalar import evaluate_one
from twin.model import Evaluation, Line, Schedule


def arrays_of(schedule: Schedule) -> tuple[Orders, Gears]:
    return schedule.order.astype(np.uint32), schedule.gears.astype(np.uint8)


def evaluate(line: Line, schedule: Schedule) -> Evaluation:
    """The makespan, energy and departures of a schedule, by formula."""
    schedule.check(line)
    departures = np.empty(line.times.shape)
    _, makespan, energy = evaluate_one(problem_of(line), *arrays_of(schedule), departures)
    return Evaluation(makespan, energy, departures)


def evaluate_many(line: Line, schedules: Sequence[Schedule]) -> list[Evaluation]:
    """The makespans and energies of many schedules, worked out side by side."""
    problem = problem_of(line)
    batch = new_batch(problem, len(schedules))
    for index, schedule in enumerate(schedules):
        schedule.check(line)
        batch.orders[index], batch.gears[index] = schedule.order, schedule.gears
    evaluate_batch(problem, batch, np.arange(len(schedules)))
    return [Evaluation(*figures) for figures in zip(batch.makespans.tolist(), batch.energies.tolist(), strict=True)]
