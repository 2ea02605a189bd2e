"""The one way in to every algorithm."""

import functools
from collections.abc import Callable
from typing import Any

from optimizer.algorithms import DEFAULT_ALGORITHM, find_algorithm
from optimizer.custom import UserAlgorithm, run_custom
from optimizer.evaluator import arrays_of
from optimizer.result import Interrupted, Progress, Result
from optimizer.run import Best, Run
from optimizer.settings import Settings
from twin.model import Line, Schedule


def solve(
    line: Line,
    algorithm: str | UserAlgorithm = DEFAULT_ALGORITHM,
    *,
    progress: Callable[[Progress], object] | None = None,
    **settings: Any,
) -> Result:
    """Search for the order and gears with the lowest fitness.

    `algorithm` is one of `ALGORITHMS`, or a function of your own that takes a `Search`.
    `settings` are the keys under `solver` in a scenario: `seed`, a budget of `iterations`, `evaluations` or
    `time_limit` seconds (the first to run out ends the search), and the algorithm's parameters. `progress` is
    called after each iteration. Ctrl-C raises `Interrupted`, which holds the best result so far.
    """
    checked = Settings.of(**settings)
    if callable(algorithm):
        name, search = getattr(algorithm, "__name__", "custom"), functools.partial(run_custom, algorithm)
        _warm_up(_evaluate_once)
    else:
        name, search = algorithm, functools.partial(find_algorithm(algorithm))
        _warm_up(search.func)
    run = Run(line, checked, progress)
    try:
        search(run)
    except KeyboardInterrupt:
        if run.best is None:
            raise
        raise Interrupted(_result(run, run.best, name)) from None
    assert run.best is not None
    return _result(run, run.best, name)


@functools.cache
def _warm_up(search: Callable[[Run], None]) -> None:
    """Compile or load an algorithm's kernels on a tiny line, so that no time limit pays for it."""
    search(Run(Line([[1, 2], [3, 1], [2, 2]]), Settings(iterations=1, population=4, workers=1), None))


def _evaluate_once(run: Run) -> None:
    run.offer(*arrays_of(Schedule.listed(run.line)))


def _result(run: Run, best: Best, algorithm: str) -> Result:
    end = run.snapshot(best)
    recorded = run.history and (run.history[-1].evaluations, run.history[-1].fitness) == (
        end.evaluations,
        end.fitness,
    )
    return Result(
        schedule=Schedule(best.order, best.gears),
        makespan=best.makespan,
        energy=best.energy,
        fitness=end.fitness,
        algorithm=algorithm,
        seed=run.settings.seed,
        evaluations=run.evaluations,
        seconds=end.seconds,
        history=tuple(run.history if recorded else [*run.history, end]),
    )
