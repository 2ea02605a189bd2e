"""What `solve` prints about its answer."""

from typing import Any

from optimizer import Result, evaluate
from scenarios.cli.summary import headline_facts, print_heading, print_machines, settings_facts, usage_facts
from scenarios.cli.terminal import print_facts, print_table, say
from scenarios.document.schedules import named_gears, named_order
from twin import Disagreement, Line, Schedule, Timeline
from twin.model.errors import counted
from viz.wording import energy_text, time_text


def solution_json(result: Result, timeline: Timeline, disagreement: Disagreement | None) -> dict[str, Any]:
    line = timeline.line
    return {
        "makespan": result.makespan,
        "energy": result.energy,
        "fitness": result.fitness,
        "order": named_order(line, result.schedule),
        "gears": named_gears(line, result.schedule),
        "algorithm": result.algorithm,
        "seed": result.seed,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "twin": {"agrees": disagreement is None, "makespan": timeline.makespan, "energy": timeline.energy},
    }


def print_solution(result: Result, timeline: Timeline, disagreement: Disagreement | None) -> None:
    line = timeline.line
    print_heading(line)
    print_facts(headline_facts(timeline))
    say()
    print_table(["Against listed order", "Makespan", "Energy", "This schedule"], _savings(line, result))
    print_machines(timeline)
    search = f"{result.algorithm}, seed {result.seed}, {result.evaluations:,} evaluations in {result.seconds:.2f} s"
    verdict = f"agrees on the energy and on {counted(line.times.size, 'departure')}"
    print_facts(
        [
            *usage_facts(timeline),
            *settings_facts(line),
            ("Search", search),
            ("Twin", f"DISAGREES: {disagreement}" if disagreement else verdict),
        ]
    )


def _savings(line: Line, result: Result) -> list[list[str]]:
    plans = {
        "in bottom gear": [machine.bottom_gear for machine in line.machines],
        "in top gear": [machine.top_gear for machine in line.machines],
    }
    rows = []
    for name, gears in plans.items():
        plain = evaluate(line, Schedule.listed(line, gears))
        energy = plain.energy or 0.0
        saving = f"{_change(result.makespan, plain.makespan, 'time')}, {_change(result.energy, energy, 'energy')}"
        rows.append([name, time_text(line, plain.makespan), energy_text(line, energy), saving])
    return rows


def _change(new: float, old: float, what: str) -> str:
    if abs(new - old) <= 5e-4 * old:
        return f"same {what}"
    size = f"{abs(new / old - 1):.1%} " if old else ""
    return f"{size}{'less' if new < old else 'more'} {what}"
