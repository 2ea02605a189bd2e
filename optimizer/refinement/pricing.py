"""Finding what time is worth on a line, and the speeds that go with that price."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.kernels.problem import Orders
from optimizer.refinement.budget import Cost
from optimizer.refinement.crew import Crew
from optimizer.refinement.kernels.paths import Singles, Softness, find_heads
from optimizer.refinement.kernels.relaxation import relax
from optimizer.refinement.market import Market, gears_of, market_of, singles

SWEEPS = 20
SWEEP_WORK = 1.35
# The softness of the relaxation, as a share of what the gears can do to a typical operation.
WIDTH = 0.4
# A deadline's price is sought within this factor of the energy for each unit of makespan.
PRICE_RANGE, HALVINGS = 200.0, 9


class Prices(NamedTuple):
    market: Market
    typical: Singles  # [job, machine]: the durations at each machine's mean speed
    leeway: float  # how much longer a typical operation takes in the cheapest gear than in the fastest

    @property
    def width(self) -> float:
        return WIDTH * self.leeway


def haste(crew: Crew) -> Prices:
    """Only the makespan counts."""
    market = market_of(crew.problem, math.inf)
    return Prices(market, market.times * market.slowness[:, 0], 0.0)


def find_prices(crew: Crew, order: Orders) -> Prices:
    """The score's own slope at the relaxed optimum, or under a deadline the price at which that just meets it."""
    problem, best = crew.problem, crew.best
    scale = best.energy / (best.makespan or 1.0) or 1.0
    if problem.deadline < math.inf:
        low, high = scale / PRICE_RANGE, scale * PRICE_RANGE
        for _ in range(HALVINGS):
            price = math.sqrt(low * high)
            prices, makespan = _relax(crew, order, price)
            low, high = (price, high) if makespan > problem.deadline else (low, price)
            if crew.budget.spent >= 1:
                break
        return prices
    odds = problem.time_weight / (1 - problem.time_weight)
    prices, makespan = _relax(crew, order, odds * scale)
    return _relax(crew, order, odds * crew.best.energy / (makespan or 1.0))[0] if crew.budget.spent < 1 else prices


def _relax(crew: Crew, order: Orders, price: float) -> tuple[Prices, float]:
    market, sheet = market_of(crew.problem, price), crew.chains[0].sheet
    fastest, cheapest = market.hull_slowness[:, 0], market.hull_slowness[:, -1]
    leeway = float((market.times * (cheapest - fastest)).mean())
    sheet.times[:] = market.times[order, :, None]
    sheet.duration[:] = sheet.times * ((fastest + cheapest) / 2)[:, None]
    for _ in range(SWEEPS // 4):
        relax(market, sheet, WIDTH * leeway, 4)
        crew.budget.charge(Cost(SWEEP_WORK * market.times.size, 1), 4)
        if crew.budget.spent >= 1:
            break
    find_heads(market.lag, sheet, len(order), Softness(0.0, 0.0))
    durations, loads = sheet.duration[:, :, 0], market.times.sum(axis=0)
    crew.offer(order, gears_of(market, order, durations))
    slowness = np.divide(durations.sum(axis=0), loads, out=fastest.copy(), where=loads > 0)
    return Prices(market, singles(market.times * slowness), leeway), float(sheet.head[-1, -1, 0]) * market.time_unit
