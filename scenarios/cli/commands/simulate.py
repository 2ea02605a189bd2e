"""flowtwin simulate"""

from typing import TYPE_CHECKING, Any

from scenarios.cli.options import Json, LineFlags, Out, ScheduleFlags, Source, with_flag_groups

if TYPE_CHECKING:
    from twin import Timeline


@with_flag_groups
def simulate(
    source: Source, line_flags: LineFlags, schedule_flags: ScheduleFlags, out: Out = None, json: Json = False
) -> None:
    """Run a given schedule on the twin.

    Reports time and energy, and where they went. With --out, also writes the operations and pictures.
    """
    import twin
    from scenarios import results
    from scenarios.cli import summary
    from scenarios.cli.terminal import notice, print_facts, print_json
    from scenarios.files.output import writable_folder
    from scenarios.loading import load

    scenario = load(source, **line_flags.overrides(), **schedule_flags.overrides())
    folder = out and writable_folder(out)
    timeline = twin.simulate(scenario.line, scenario.schedule)
    if json:
        print_json(_timeline_json(timeline))
    else:
        summary.print_heading(scenario.line)
        print_facts(summary.headline_facts(timeline))
        summary.print_machines(timeline)
        print_facts(summary.usage_facts(timeline) + summary.settings_facts(scenario.line))
    if folder:
        results.write_operations(folder, timeline)
        results.write_views(folder, timeline)
        notice(f"\nSaved to {folder}")


def _timeline_json(timeline: "Timeline") -> dict[str, Any]:
    return {
        "makespan": timeline.makespan,
        "energy": timeline.energy,
        "fitness": timeline.fitness,
        "peak_power": timeline.peak_power,
        "energy_by_state": timeline.energy_by_state,
        "machines": [{"name": usage.name, **usage.time, "energy": usage.energy} for usage in timeline.usage],
        "operations": [operation._asdict() for operation in timeline.operations],
    }
