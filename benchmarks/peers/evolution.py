"""pymoo's GA and NSGA-II on the paper's two-layer encoding, with an evaluator in NumPy."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

POPULATION = 100
# The keys of each layer that a mutation draws anew, on average. These did best of three pairs tried.
ORDER_MUTATIONS, GEAR_MUTATIONS = 1, 3


def figures(line, keys):
    """The makespans and energies of a whole population, each step across all candidates at once."""
    (jobs, machines), first = line.times.shape, line.machines[0]
    order = np.argsort(keys[:, :jobs], axis=1, kind="stable")
    gears = np.maximum(np.ceil(keys[:, jobs:] * len(first.speeds)).astype(int), 1).reshape(-1, jobs, machines) - 1
    by_job = line.times / np.take(first.speeds, gears)
    duration = np.take_along_axis(by_job, order[:, :, None], axis=1).transpose(1, 2, 0).copy()
    depart = np.empty_like(duration)
    depart[0] = duration[0].cumsum(axis=0)
    for k in range(1, jobs):
        leaves = 0.0
        for i, slots in enumerate((*line.buffers, None)):
            leaves = np.maximum(leaves, depart[k - 1, i]) + duration[k, i]
            if slots is not None and k > slots:
                leaves = np.maximum(leaves, depart[k - slots - 1, i + 1])
            depart[k, i] = leaves
    idle = (depart[-1] - depart[0] - duration[1:].sum(axis=0)).sum(axis=0)
    return depart[-1, -1], (by_job * np.take(first.power, gears)).sum(axis=(1, 2)) + first.idle_power * idle


class FlowLine(Problem):
    def __init__(self, line, objectives):
        super().__init__(n_var=len(line.jobs) + line.times.size, n_obj=objectives, xl=0.0, xu=1.0)
        self.line = line

    def _evaluate(self, keys, out, *_, **__):
        both, weight = np.column_stack(figures(self.line, keys)), self.line.time_weight
        out["F"] = both if self.n_obj == 2 else np.log10(both) @ [weight, 1 - weight]


class Redraw(Mutation):
    """pymoo's own mutation nudges a key, which seldom changes a gear."""

    def _do(self, problem, keys, *_, random_state, **__):
        jobs, operations = len(problem.line.jobs), problem.line.times.size
        rates = np.repeat([ORDER_MUTATIONS / jobs, GEAR_MUTATIONS / operations], [jobs, operations])
        return np.where(random_state.random(keys.shape) < rates, random_state.random(keys.shape), keys)


def _evolve(algorithm, problem, termination, seed):
    """It starts as IDOA does, with a tenth of the population in top gear and a tenth in bottom gear."""
    start, jobs, tenth = np.random.default_rng(seed).random((POPULATION, problem.n_var)), len(problem.line.jobs), 10
    start[:tenth, jobs:], start[tenth : 2 * tenth, jobs:] = 1, 0
    operators = {"sampling": start, "crossover": UniformCrossover(), "mutation": Redraw()}
    search = algorithm(pop_size=POPULATION, eliminate_duplicates=False, **operators)
    return minimize(problem, search, termination, seed=seed).F


def ga_fitness(line, seed, *, seconds=None, evaluations=None):
    termination = TimeBasedTermination(seconds) if seconds else ("n_eval", evaluations)
    return float(_evolve(GA, FlowLine(line, 1), termination, seed)[0])


def nsga2_front(line, seed, seconds):
    return _evolve(NSGA2, FlowLine(line, 2), TimeBasedTermination(seconds), seed)
