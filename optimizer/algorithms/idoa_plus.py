"""IDOA for a short while, and then a refinement that gets most of the budget."""

from collections.abc import Iterator

from optimizer.algorithms.idoa import evolve
from optimizer.algorithms.neh import construct
from optimizer.refinement.budget import Budget, Cost
from optimizer.refinement.stages import refine
from optimizer.run import Run, Step

GENERATIONS = 20
# The shares of the budget by which IDOA, and then NEH, have ended.
IDOA_END, NEH_END = 0.02, 0.3
# The work of one evaluation, for each operation.
EVALUATION_WORK, INSERTION_WORK = 0.15, 0.4


def idoa_plus(run: Run) -> None:
    budget = Budget(run)
    evolve(run, _generations(run, budget))
    run.end_stage("idoa")
    machines, charged = len(run.line.machines), run.evaluations

    def time_is_up() -> bool:
        nonlocal charged
        budget.charge(Cost(INSERTION_WORK * machines, 0), run.evaluations - charged)
        charged = run.evaluations
        return budget.spent >= NEH_END

    construct(run, time_is_up)
    run.record()
    refine(run, budget)
    run.end_stage("refinement")


def _generations(run: Run, budget: Budget) -> Iterator[Step]:
    charged = 0
    for t in range(GENERATIONS + 1):
        budget.charge(Cost(EVALUATION_WORK * run.line.times.size, 0), run.evaluations - charged)
        charged, spent = run.evaluations, budget.spent / IDOA_END
        run.record()
        if t == GENERATIONS or spent >= 1:
            return
        yield Step(max(spent, t / (GENERATIONS - 1)), max(spent, (t + 1) / GENERATIONS))
