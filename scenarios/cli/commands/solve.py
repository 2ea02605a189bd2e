"""flowtwin solve"""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scenarios.cli.options import Json, LineFlags, Out, SearchFlags, Source, given, with_flag_groups
from scenarios.cli.status import CHECK_FAILED, INTERRUPTED

if TYPE_CHECKING:
    from optimizer import Result
    from scenarios import Scenario


@with_flag_groups
def solve(
    source: Source,
    line_flags: LineFlags,
    *,
    algorithm: Annotated[str | None, typer.Option(metavar="NAME", help="idoa (the default) or doa.")] = None,
    search_flags: SearchFlags,
    out: Out = None,
    json: Json = False,
) -> None:
    """Find a schedule and prove it on the twin.

    Results go to results/NAME, or to a numbered sibling if that exists. Ctrl-C keeps the best so far.
    """
    from scenarios.files.output import results_folder
    from scenarios.loading import load

    overrides = line_flags.overrides() | search_flags.overrides() | given({"solver.algorithm": algorithm})
    scenario = load(source, **overrides)
    with nullcontext() if json and out is None else results_folder(out, scenario.line.name) as folder:
        result, interrupted = _search(scenario)
        agrees = _report(scenario, result, folder, json, interrupted)
    if interrupted or not agrees:
        raise typer.Exit(INTERRUPTED if agrees else CHECK_FAILED)


def _search(scenario: "Scenario") -> tuple["Result", bool]:
    import optimizer
    from scenarios.cli.terminal import progress_bar
    from viz.wording import energy_text, time_text

    line = scenario.line
    with progress_bar("Searching") as show:

        def progress(now: optimizer.Progress) -> None:
            show(
                now.fraction,
                f"makespan {time_text(line, now.makespan)}, energy {energy_text(line, now.energy)}",
            )

        try:
            return optimizer.solve(line, progress=progress, **scenario.solver), False
        except optimizer.Interrupted as stop:
            return stop.result, True


def _report(scenario: "Scenario", result: "Result", folder: Path | None, json: bool, interrupted: bool) -> bool:
    """Save, cross-check and print. Returns whether the twin agrees."""
    from optimizer import evaluate
    from scenarios import results
    from scenarios.cli.solution import print_solution, solution_json
    from scenarios.cli.terminal import notice, print_json
    from twin import compare, simulate

    if folder:
        results.write_schedule(folder / "schedule.yaml", scenario, result)
    timeline = simulate(scenario.line, result.schedule)
    disagreement = compare(timeline, evaluate(scenario.line, result.schedule))
    if json:
        print_json(solution_json(result, timeline, disagreement))
    else:
        print_solution(result, timeline, disagreement)
    if disagreement:
        notice(f"Error: the twin and the evaluator disagree: {disagreement}.")
    if interrupted:
        notice("Interrupted: this is the best schedule so far.")
    if folder:
        results.write_operations(folder, timeline)
        if interrupted:
            notice(f"Saved to {folder}. For its pictures: flowtwin simulate {folder / 'schedule.yaml'} --out {folder}")
        else:
            results.write_views(folder, timeline)
            results.write_convergence(folder, result)
            notice(f"\nSaved to {folder}")
    return disagreement is None
