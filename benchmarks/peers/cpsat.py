"""OR-Tools CP-SAT on a model by position, started from NEH's schedule.

Its objective must be linear, so it gets the tangent of the fitness at that schedule.
"""

import numpy as np
from ortools.sat.python import cp_model

from optimizer import evaluate, solve
from twin import Schedule

# With the default gears, this many ticks to a unit make every duration and energy whole.
TICKS = 210
# On one core this did best among 1, 2, 4 and 8. With 1, CP-SAT leaves out its neighbourhood searches.
THREADS = 2


def cpsat_fitness(line, seed, seconds):
    start = solve(line, "neh")
    model, placed, in_gear = _model(line, start)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = THREADS
    solver.parameters.random_seed = seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start.fitness
    order, gears_by_position = (np.vectorize(solver.value)(choice).argmax(axis=-1) for choice in (placed, in_gear))
    found = evaluate(line, Schedule(order, gears_by_position[np.argsort(order)]))
    return min(start.fitness, line.fitness(found.makespan, found.energy))


def _model(line, start):
    model, times, machine = cp_model.CpModel(), line.times.astype(int), line.machines[0]
    (jobs, machines), speeds = times.shape, np.array(machine.speeds)
    ticks = np.rint(TICKS / speeds).astype(int)
    net_cost = np.rint((np.array(machine.power) - machine.idle_power) * TICKS / speeds * 5).astype(int)
    order, gears = start.schedule.order, start.schedule.gears[start.schedule.order]

    def variables(hints, most):
        """Variables in the shape of the values that they have in the start."""
        made = np.array([model.new_int_var(0, int(most), "") for _ in range(hints.size)]).reshape(hints.shape)
        for variable, hint in zip(made.flat, hints.flat, strict=True):
            model.add_hint(variable, int(hint))
        return made

    placed = variables(order[:, None] == np.arange(jobs), 1)  # [position, job]
    in_gear = variables(gears[:, :, None] == np.arange(len(speeds)), 1)  # [position, machine, gear]
    work = variables((gears[:, :, None] == np.arange(len(speeds))) * times[order, :, None], times.max())
    depart = variables(np.rint(evaluate(line, start.schedule).departures * TICKS), 2 * start.makespan * TICKS)
    for choices in (*placed, *placed.T, *in_gear.reshape(-1, len(speeds))):
        model.add_exactly_one(choices)
    duration = work @ ticks
    for k, i in np.ndindex(jobs, machines):
        model.add(sum(work[k, i]) == placed[k] @ times[:, i])
        for share, chosen in zip(work[k, i], in_gear[k, i], strict=True):
            model.add(share <= int(times.max()) * chosen)
        earliest = (depart[k, i - 1] if i else 0) + duration[k, i]
        # The first job is pinned, or idle energy is saved by starting machines late.
        model.add(depart[k, i] >= earliest if k else depart[k, i] == earliest)
        if k:
            model.add(depart[k, i] >= depart[k - 1, i] + duration[k, i])
        if i + 1 < machines and line.buffers[i] is not None and k > line.buffers[i]:
            model.add(depart[k, i] >= depart[k - line.buffers[i] - 1, i + 1])
    switched_on = sum(depart[-1]) - sum(depart[0, :-1])
    energy = cp_model.LinearExpr.sum(list((work @ net_cost).flat)) + round(5 * machine.idle_power) * switched_on
    price = start.energy / start.makespan * line.time_weight / (1 - line.time_weight)
    model.minimize(energy + round(5 * price) * depart[-1, -1])
    return model, placed, in_gear
