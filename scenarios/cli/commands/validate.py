"""flowtwin validate"""

import typer

from scenarios.cli.options import Json, LineFlags, ScheduleFlags, Source, with_flag_groups
from scenarios.cli.status import CHECK_FAILED


@with_flag_groups
def validate(source: Source, line_flags: LineFlags, schedule_flags: ScheduleFlags, json: Json = False) -> None:
    """Check a schedule and its claimed result against the twin."""
    from optimizer import evaluate
    from scenarios.claims import check_claims
    from scenarios.cli.terminal import print_json, say
    from scenarios.loading import load
    from twin import Schedule, compare, simulate
    from twin.model.errors import counted

    scenario = load(source, **line_flags.overrides(), **schedule_flags.overrides())
    line = scenario.line
    schedule = scenario.schedule or Schedule.listed(line)
    timeline = simulate(line, schedule)
    of_evaluator = compare(timeline, evaluate(line, schedule))
    disagreement = of_evaluator or check_claims(timeline, scenario.result)
    if json:
        print_json({"agrees": disagreement is None, "cases": 1})
    elif disagreement:
        say(f"The twin disagrees with the {'evaluator' if of_evaluator else 'claimed result'}: {disagreement}.")
    else:
        say(f"The twin agrees with the evaluator on the energy and on {counted(line.times.size, 'departure')}.")
        if scenario.result:
            say("The claim holds: " + ", ".join(f"{key} {value}" for key, value in scenario.result.items()) + ".")
    if disagreement:
        raise typer.Exit(CHECK_FAILED)
