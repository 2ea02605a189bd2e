"""The stage that finds gears. Many orders get a short bath; the best go on to a longer one."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.kernels.lanes import LANES
from optimizer.kernels.problem import Orders
from optimizer.refinement.budget import Cost
from optimizer.refinement.crew import Chain, Crew
from optimizer.refinement.kernels.bath import NO_LIMIT, Bath, Limit, new_bath, soak
from optimizer.refinement.kernels.relaxation import relax
from optimizer.refinement.market import gears_of, singles
from optimizer.refinement.pricing import SWEEP_WORK, Prices

# Temperatures, hot and cold, in what one gear down saves on a typical operation.
COOLING = (0.8, 0.07)
BATH_WORK = 1.6
WARM_UP_SWEEPS = 12
# The lanes that each order gets, and the part of what is left of the stage, for each heat of the race.
HEATS = ((1, 0.12), (4, 0.25), (16, 0.5), (16, 1.0))
# A shorter bath tells too little about an order.
LEAST_SWEEPS = 300
# For each lane of a team, over a whole bath.
CONTESTS = 400


class Bather(NamedTuple):
    chain: Chain
    bath: Bath
    orders: list[Orders]  # [lane]


def tune_gears(crew: Crew, prices: Prices, part: float, orders: list[Orders]) -> None:
    budget, chains = crew.budget, len(crew.chains)
    end, cost = budget.end_of(part), Cost(BATH_WORK * prices.typical.size, LANES)
    baths = [new_bath(*prices.typical.shape) for _ in crew.chains]
    orders = list({order.tobytes(): order for order in orders}.values())
    for heat, (team, share) in enumerate(HEATS, 1):
        if budget.spent >= end:
            return
        share *= (end - budget.spent) / (1 - budget.spent)
        sweeps, last = budget.affordable(share, cost) / chains, heat == len(HEATS)
        if sweeps < LEAST_SWEEPS and not last:
            continue
        field = orders[: max(1, chains // 4) if last else chains * LANES // team]
        bathers = [
            Bather(chain, bath, [field[(c + lane // team * chains) % len(field)] for lane in range(LANES)])
            for c, (chain, bath) in enumerate(zip(crew.chains, baths, strict=True))
        ]
        _bathe(crew, prices, bathers, share, cost, team, max(1, round(sweeps / team / CONTESTS)))
        orders = _ranked(crew, prices, bathers)


def _bathe(crew: Crew, prices: Prices, bathers: list[Bather], part: float, cost: Cost, team: int, every: int) -> None:
    market, limit = prices.market, _limit(crew, prices)

    def prepare(bather: Bather) -> None:
        sheet = bather.chain.sheet
        for lane, order in enumerate(bather.orders):
            sheet.times[:, :, lane], sheet.duration[:, :, lane] = market.times[order], prices.typical[order]
        relax(market, sheet, prices.width, WARM_UP_SWEEPS)
        bather.bath.best[:], bather.bath.least[:] = sheet.duration, np.inf

    crew.each(prepare, bathers)
    crew.budget.charge(Cost(SWEEP_WORK * market.times.size, LANES), WARM_UP_SWEEPS * len(bathers))
    hot, cold = (_gear_step(prices) * factor for factor in COOLING)
    for progress in crew.budget.rounds(part, cost, len(bathers)):
        heat = singles(hot * (cold / hot) ** progress)

        def advance(bather: Bather, heat: np.ndarray = heat) -> None:
            chain = bather.chain
            soak(market, chain.sheet, bather.bath, chain.noise, chain.rng, heat, limit, team, every)

        crew.each(advance, bathers)
        leader = min(bathers, key=lambda bather: bather.bath.least.min())
        _offer(crew, prices, leader, int(leader.bath.least.argmin()))


def _gear_step(prices: Prices) -> float:
    market = prices.market
    savings = np.diff(market.hull_slowness) * np.minimum(market.hull_saving[:, :-1], 1)
    steps = savings * market.times.mean(axis=0)[:, None]
    return float(steps[steps > 0].mean()) if steps.any() else 1e-6


def _limit(crew: Crew, prices: Prices) -> Limit:
    deadline = crew.problem.deadline / prices.market.time_unit
    rounding = 1e-7 * (2 + math.sqrt(sum(prices.typical.shape)))
    return Limit(deadline * (1 - rounding), deadline * (1 + rounding)) if deadline < math.inf else NO_LIMIT


def _ranked(crew: Crew, prices: Prices, bathers: list[Bather]) -> list[Orders]:
    """The orders by the exact score of their best lane."""
    entries = [(bather.bath.least[0, lane], bather, lane) for bather in bathers for lane in range(LANES)]
    scored: dict[bytes, tuple[float, Orders]] = {}
    for _, bather, lane in sorted(entries, key=lambda entry: float(entry[0])):
        order = bather.orders[lane]
        if order.tobytes() not in scored:
            scored[order.tobytes()] = _offer(crew, prices, bather, lane), order
    return [order for _, order in sorted(scored.values(), key=lambda entry: entry[0])]


def _offer(crew: Crew, prices: Prices, bather: Bather, lane: int) -> float:
    order = bather.orders[lane]
    return crew.offer(order, gears_of(prices.market, order, bather.bath.best[:, :, lane]))
