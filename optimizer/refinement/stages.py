"""The refinement from start to end: orders on a stand-in, orders on a relaxation, gears, and a polish."""

import math

import numpy as np

from optimizer.kernels.problem import LATE, Orders
from optimizer.refinement.budget import Budget
from optimizer.refinement.crew import Crew, crew_for
from optimizer.refinement.gears import tune_gears
from optimizer.refinement.orders import anneal_orders, climb_orders, climb_steps
from optimizer.refinement.polish import polish
from optimizer.refinement.pricing import find_prices, haste
from optimizer.run import Run

# Each is a part of what is left when its stage begins.
ORDER_PART = 0.65
HURRY_PART = 0.85
# With fewer steps than this for each job, climbing gains less than more annealing would.
LEAST_CLIMB = 1
# Of the search for orders, where it also climbs.
ANNEAL_SHARE = 0.25


def refine(run: Run, budget: Budget) -> None:
    """Improve on the run's best schedule with what is left of the budget."""
    with crew_for(run, budget) as crew:
        geared = bool((run.problem.gear_count > 1).any())
        makespan_only = run.problem.time_weight == 1 and run.problem.deadline == math.inf
        orders = _hurry(crew, geared) if makespan_only or _late(crew) else []
        if makespan_only or _late(crew):
            # The makespan is settled. What slack it leaves still saves energy.
            crew.problem = run.problem._replace(deadline=crew.best.makespan * (1 + 1e-12))
        elif budget.spent < 1:
            orders = _search_orders(crew, geared) + orders
        if geared and budget.spent < 1:
            orders = orders or [crew.best.order]
            prices = find_prices(crew, orders[0])
            # Under a tight deadline, the best order so far may be the only one that meets it.
            orders.insert(0 if crew.problem.deadline < math.inf else 1, crew.best.order)
            tune_gears(crew, prices, _before_polish(crew), orders)
        polish(crew)


def _late(crew: Crew) -> bool:
    return crew.best.score > LATE / 2


def _before_polish(crew: Crew) -> float:
    return 1 - float(np.clip(6 / crew.problem.times.size, 0.01, 0.7))


def _hurry(crew: Crew, geared: bool) -> list[Orders]:
    """Shorten the makespan in top gear: until the deadline is met, if there is one."""
    if len(crew.best.order) < 2:
        return []
    part = _before_polish(crew) * (HURRY_PART if geared else 1.0)
    deadline = crew.problem.deadline
    return anneal_orders(crew, haste(crew), part, lambda: deadline < math.inf and not _late(crew)).ranked


def _search_orders(crew: Crew, geared: bool) -> list[Orders]:
    jobs = len(crew.best.order)
    if jobs < 2:
        return []
    prices, part = find_prices(crew, crew.best.order), ORDER_PART if geared else _before_polish(crew)
    if climb_steps(crew, prices, part * (1 - ANNEAL_SHARE)) < LEAST_CLIMB * jobs:
        found = anneal_orders(crew, prices, part)
    else:
        annealing = part * ANNEAL_SHARE
        leaders = anneal_orders(crew, prices, annealing).leaders
        found = climb_orders(crew, find_prices(crew, leaders[0]), (part - annealing) / (1 - annealing), leaders)
    if not geared:
        for order in found.ranked:
            crew.offer(order, crew.best.gears)
    return found.ranked
