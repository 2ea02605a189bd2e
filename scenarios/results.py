"""The files that describe one schedule."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from scenarios.document.writer import save
from scenarios.files.output import atomic, write_csv
from scenarios.scenario import Scenario
from twin import Timeline
from twin.simulation.records import Operation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from optimizer import Result


def claims_of(makespan: float, energy: float) -> dict[str, Decimal]:
    """Twelve digits are more than any use needs, and fewer than rounding disturbs."""
    return {"makespan": Decimal(f"{makespan:#.12g}"), "energy": Decimal(f"{energy:#.12g}")}


def write_schedule(path: Path, scenario: Scenario, result: "Result") -> None:
    """A scenario that holds the line, the settings that found the schedule, the schedule and its figures."""
    solver = {**scenario.solver, "algorithm": result.algorithm, "seed": result.seed}
    solver.pop("workers", None)
    save(Scenario(scenario.line, result.schedule, solver, claims_of(result.makespan, result.energy)), path)


def write_operations(folder: Path, timeline: Timeline) -> None:
    write_csv(folder / "operations.csv", Operation._fields, timeline.operations)


def write_views(folder: Path, timeline: Timeline) -> None:
    """Everything that shows a run to people."""
    from viz.figures import gantt_figure, power_figure

    write_figure(folder / "gantt.png", gantt_figure(timeline))
    write_figure(folder / "power.png", power_figure(timeline))


def write_convergence(folder: Path, result: "Result") -> None:
    from viz.figures import convergence_figure

    title = f"Convergence of {result.algorithm}, seed {result.seed}"
    write_figure(folder / "convergence.png", convergence_figure(result.history, title))


def write_figure(path: Path, figure: "Figure") -> None:
    from viz.figures import save_figure

    with atomic(path) as draft:
        save_figure(figure, draft)
