"""Everything that the refinement works out in lanes or incrementally, against the whole formula."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from optimizer.evaluator import arrays_of
from optimizer.kernels.lanes import LANES
from optimizer.kernels.problem import problem_of
from optimizer.programme.model import programme_of
from optimizer.refinement.kernels.annealing import anneal
from optimizer.refinement.kernels.bath import NO_LIMIT, Limit, new_bath, soak
from optimizer.refinement.kernels.noise import new_noise
from optimizer.refinement.kernels.paths import Softness, find_heads, new_sheet
from optimizer.refinement.kernels.proposals import SOURCE, new_proposals, try_everywhere
from optimizer.refinement.kernels.relaxation import relax
from optimizer.refinement.kernels.shortlist import new_shortlist, remember
from optimizer.refinement.market import gears_of, market_of
from scenarios import load
from tests.support.reference import exact
from tests.support.strategies import scheduled_lines
from twin import Line, Schedule

HARD = Softness(0.0, 0.0)


def durations_of(line, schedule, market):
    speeds = [[line.machines[i].speeds[gear] for i, gear in enumerate(row)] for row in schedule.gears]
    return line.times / speeds / market.time_unit


def sheet_for(market, order, durations):
    sheet = new_sheet(*market.times.shape)
    sheet.times[:], sheet.duration[:] = market.times[order, :, None], durations[order, :, None]
    return sheet


def moved(order, source, target):
    order = list(order)
    order.insert(target, order.pop(source))
    return order


@given(scheduled_lines())
def test_heads_are_the_departures(case):
    line, schedule = case
    market = market_of(problem_of(line), 1.0)
    sheet = sheet_for(market, schedule.order, durations_of(line, schedule, market))
    find_heads(market.lag, sheet, len(line.jobs), HARD)
    assert sheet.head[:, :, 5] * market.time_unit == pytest.approx(np.array(exact(line, schedule).departures), rel=1e-5)


@settings(max_examples=60)
@given(scheduled_lines(most_jobs=7, most_machines=4))
def test_every_insertion_gives_the_makespan_of_that_order(case):
    assume(len(case[0].jobs) > 1)
    check_insertions(*case, range(len(case[0].jobs)))


def test_insertions_in_more_than_one_block():
    rng = np.random.default_rng(3)
    line = Line(rng.integers(0, 50, (70, 5)), buffers=[0, 40, 2, None])
    check_insertions(line, Schedule(rng.permutation(70), rng.integers(0, 3, (70, 5))), [33])


def check_insertions(line, schedule, sources):
    market, shape = market_of(problem_of(line), math.inf), line.times.shape
    proposals = new_proposals(*shape)
    proposals.durations[:] = durations_of(line, schedule, market)
    proposals.moves[SOURCE, : len(sources)] = sources
    try_everywhere(market, new_sheet(*shape), proposals, arrays_of(schedule)[0], HARD)
    for (lane, source), target in itertools.product(enumerate(sources), range(shape[0])):
        full = exact(line, Schedule(moved(schedule.order, source, target), schedule.gears))
        assert proposals.values[target, lane] * market.time_unit == pytest.approx(full.makespan, rel=1e-5)


def test_several_moves_in_a_step_keep_a_permutation_and_gain():
    line = load("ta091", buffers=0, speeds=[1]).line
    market, rng, order = (
        market_of(problem_of(line), math.inf),
        np.random.default_rng(1),
        np.arange(200, dtype=np.uint32),
    )
    proposals, shortlist = new_proposals(200, 10), new_shortlist(200)
    proposals.durations[:] = market.times
    anneal(
        market,
        new_sheet(200, 10),
        proposals,
        order,
        shortlist,
        new_noise(rng),
        rng,
        np.zeros(1, np.float32),
        0.0,
        10,
        3.0,
    )
    gears, first = np.zeros((200, 10)), shortlist.values.argmin()
    after_one = exact(line, Schedule(shortlist.orders[first], gears)).makespan
    assert shortlist.values[first] * market.time_unit == after_one
    assert exact(line, Schedule(order, gears)).makespan < after_one < exact(line, Schedule.listed(line)).makespan


def test_a_shortlist_keeps_the_best_orders_once_each():
    shortlist, orders = new_shortlist(4), list(itertools.permutations(range(4)))
    for value in [*range(23, -1, -1), *range(24)]:
        remember(shortlist, np.array(orders[value], np.uint32), float(value))
    assert sorted(map(tuple, shortlist.orders.tolist())) == orders[:16]


@settings(max_examples=60)
@given(scheduled_lines(), st.sampled_from([0.5, 20.0]))
def test_the_baths_value_is_the_energy_plus_the_price_of_the_makespan(case, price):
    line, schedule = case
    problem, rng = problem_of(line), np.random.default_rng(1)
    market, order = market_of(problem, price), arrays_of(schedule)[0]
    sheet, bath = sheet_for(market, order, durations_of(line, schedule, market)), new_bath(*line.times.shape)
    bath.least[:] = np.inf
    soak(market, sheet, bath, new_noise(rng), rng, np.full(5, 0.3, np.float32), NO_LIMIT, 4, 2)
    for lane in (0, LANES - 1):
        full = exact(line, Schedule(order, gears_of(market, order, bath.best[:, :, lane])))
        value = bath.least[0, lane] * market.time_unit * (price + problem.idle_power.sum())
        assert value == pytest.approx(full.energy + price * full.makespan, rel=1e-4, abs=1e-3)


def test_the_bath_keeps_a_deadline_that_it_has_met():
    line, rng, order = (
        load("ta001", buffers=[0, 1, 2, None]).line,
        np.random.default_rng(1),
        np.arange(20, dtype=np.uint32),
    )
    market, top = market_of(problem_of(line), 10.0), Schedule.listed(line, 2)
    deadline = 1.1 * exact(line, top).makespan
    sheet, limit = sheet_for(market, order, durations_of(line, top, market)), deadline / market.time_unit
    soak(market, sheet, new_bath(20, 5), new_noise(rng), rng, np.full(500, 0.01, np.float32), Limit(limit, limit), 1, 1)
    for lane in range(LANES):
        found = exact(line, Schedule(order, gears_of(market, order, sheet.duration[:, :, lane])))
        assert 0.98 * deadline < found.makespan <= deadline * (1 + 1e-6)


def test_the_relaxation_nears_the_linear_programme():
    line, price = Line(load("ta001").line.times[:8], buffers=[0, 1, 2, None]), 20.0
    problem, order = problem_of(line), np.arange(8, dtype=np.uint32)
    programme = programme_of(problem, math.inf)
    matrix, low, high = programme.arguments["constraints"]
    limits = np.column_stack(np.broadcast_arrays(*programme.arguments["bounds"]))
    limits[programme.place.diagonal(), 0] = 1
    rows, sides = np.vstack([matrix.toarray(), -matrix.toarray()]), np.append(high, -low)
    least = linprog(
        programme.energy + price * programme.makespan, rows[sides < np.inf], sides[sides < np.inf], bounds=limits
    ).fun
    market = market_of(problem, price)
    sheet = sheet_for(market, order, market.times)
    for width in np.geomspace(0.2, 0.002, 10):
        relax(market, sheet, width, 200)
    in_top_gear = (line.times / 1.4).sum() * (7.84 - 1)
    assert sheet.value[0, 0] * market.time_unit * (price + 5) + in_top_gear == pytest.approx(least, rel=1e-3)
