"""The stages that search for orders. Each returns its best, best first."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optimizer.kernels.lanes import LANES
from optimizer.kernels.problem import Orders
from optimizer.refinement.budget import Cost
from optimizer.refinement.crew import Chain, Crew
from optimizer.refinement.kernels.annealing import anneal
from optimizer.refinement.kernels.climbing import Climber, climb
from optimizer.refinement.kernels.proposals import Proposals, new_proposals
from optimizer.refinement.kernels.shortlist import Shortlist, new_shortlist
from optimizer.refinement.market import gears_of, singles
from optimizer.refinement.pricing import SWEEP_WORK, Prices
from twin.model.values import Floats

# Temperatures, hot and cold, in standard deviations of the durations on a machine.
HARD_COOLING = (0.17, 0.04)
SOFT_COOLING = (0.16, 0.05)
CLIMB_COOLING = (0.07, 0.02)
PROPOSAL_TEMPERATURE = 0.09
# The softness of the stand-in, as a share of the leeway.
SOFTNESS = 0.75
CLIMB_SWEEPS = 4
# Moves that are this many positions for each machine apart are made together.
APART = 1
# How many temperatures uphill a step may be forced.
DARING = 3.0


class Seeker(NamedTuple):
    chain: Chain
    proposals: Proposals
    order: Orders
    shortlist: Shortlist


class Found(NamedTuple):
    ranked: list[Orders]  # of all chains together
    leaders: list[Orders]  # the best of each chain


def anneal_orders(crew: Crew, prices: Prices, part: float, enough: Callable[[], bool] = lambda: False) -> Found:
    """Anneal on the stand-in, from the best order so far, until the stage ends or it is `enough`."""
    market, (jobs, machines) = prices.market, prices.typical.shape
    seekers, width = _seekers(crew, prices, [crew.best.order] * len(crew.chains)), SOFTNESS * prices.leeway
    cost = Cost(_proposal_work(prices, width), LANES * jobs)
    # Across an unlimited buffer a move is felt all along the order.
    apart = APART * machines * int(np.max(market.lag[:-1], initial=1))
    for progress in crew.budget.rounds(part, cost, len(seekers)):
        heat = _temperatures(prices, SOFT_COOLING if width else HARD_COOLING, progress)

        def advance(seeker: Seeker, heat: np.ndarray = heat) -> None:
            chain, proposals, order, shortlist = seeker
            anneal(market, chain.sheet, proposals, order, shortlist, chain.noise, chain.rng, heat, width, apart, DARING)

        crew.each(advance, seekers)
        for order in _leaders(seekers):
            crew.offer(order, gears_of(market, order, prices.typical[order]))
        if enough():
            break
    return _found(seekers)


def climb_orders(crew: Crew, prices: Prices, part: float, starts: list[Orders]) -> Found:
    """Go on from each chain's start, on the relaxed score."""
    market, seekers = prices.market, _seekers(crew, prices, starts)
    width, sweeps = SOFTNESS * prices.leeway, CLIMB_SWEEPS if prices.leeway else 0
    settings = (prices.typical, width, PROPOSAL_TEMPERATURE * _spread(prices), prices.width, sweeps)
    tasks = [(seeker, Climber(prices.typical.copy(), *settings)) for seeker in seekers]
    work = _proposal_work(prices, width) + (1.5 + SWEEP_WORK * sweeps) * market.times.size
    for progress in crew.budget.rounds(part, Cost(work, LANES * (len(starts[0]) + 1 + sweeps)), len(seekers)):
        heat = _temperatures(prices, CLIMB_COOLING, progress)

        def advance(task: tuple[Seeker, Climber], heat: np.ndarray = heat) -> None:
            (chain, proposals, order, shortlist), climber = task
            climb(market, chain.sheet, proposals, order, shortlist, chain.noise, chain.rng, heat, climber)

        crew.each(advance, tasks)
        for seeker, climber in tasks:
            crew.offer(seeker.order, gears_of(market, seeker.order, climber.relaxed[seeker.order]))
    return _found(seekers)


def climb_steps(crew: Crew, prices: Prices, part: float) -> float:
    """About how many steps each chain could climb on this part of the budget."""
    jobs, work = len(prices.typical), (3.5 + SWEEP_WORK * CLIMB_SWEEPS) * prices.typical.size
    return crew.budget.affordable(part, Cost(work, LANES * jobs)) / len(crew.chains)


def _seekers(crew: Crew, prices: Prices, starts: list[Orders]) -> list[Seeker]:
    jobs, machines = prices.typical.shape
    seekers = [
        Seeker(chain, new_proposals(jobs, machines), start.copy(), new_shortlist(jobs))
        for chain, start in zip(crew.chains, starts, strict=True)
    ]
    for seeker in seekers:
        seeker.proposals.durations[:] = prices.typical
        seeker.shortlist.orders[:] = seeker.order
    return seekers


def _proposal_work(prices: Prices, width: float) -> float:
    """Each slot of a buffer adds an arc that jumps over the inserted job. Each position has its own small cost."""
    jobs, machines = prices.typical.shape
    lag = prices.market.lag
    arcs = float(np.where(lag < jobs, np.minimum(lag, jobs - lag), 0).sum())
    return float(jobs * (0.75 * machines + 0.25 * arcs + 1) + 30) * (1.8 if width else 1.0)


def _spread(prices: Prices) -> float:
    return float(prices.typical.std(axis=0).mean())


def _temperatures(prices: Prices, cooling: tuple[float, float], progress: Floats) -> np.ndarray:
    hot, cold = cooling
    return singles(_spread(prices) * (hot + (cold - hot) * progress))


def _leaders(seekers: list[Seeker]) -> list[Orders]:
    return [seeker.shortlist.orders[seeker.shortlist.values.argmin()] for seeker in seekers]


def _found(seekers: list[Seeker]) -> Found:
    values = np.concatenate([seeker.shortlist.values for seeker in seekers])
    orders = np.concatenate([seeker.shortlist.orders for seeker in seekers])
    return Found(list(orders[np.argsort(values, kind="stable")]), _leaders(seekers))
