"""A run's bill, and its cheapest start."""

from typing import Any

from scenarios.cli.terminal import progress_bar
from twin import Timeline, cheapest_start
from twin.billing.start import Start
from twin.model.conditions.moments import moment_text
from viz.conditions_wording import cost_text
from viz.wording import rounded


def find_start(timeline: Timeline) -> Start | None:
    """None without a tariff."""
    if timeline.bill is None:
        return None
    with progress_bar("Trying start times") as show:
        return cheapest_start(timeline, lambda done: show(done, ""))


def bill_json(timeline: Timeline, start: Start | None) -> dict[str, Any]:
    found: dict[str, Any] = timeline.bill._asdict() if timeline.bill else {}
    if start:
        found["cheapest_start"] = start._asdict() | {"start": start.start.isoformat()}
    return found


def bill_facts(timeline: Timeline, start: Start | None) -> list[tuple[str, str]]:
    line, bill = timeline.line, timeline.bill
    if bill is None or line.start is None:
        return []
    cost = cost_text(line, bill.cost)
    if bill.peak_cost:
        energy, peak = cost_text(line, bill.energy_cost), cost_text(line, bill.peak_cost)
        cost += f" ({energy} for energy, {peak} for a quarter-hour peak of {rounded(bill.peak_demand, 4)} kW)"
    facts = [("Start", moment_text(line.start)), ("Cost", cost)]
    if start:
        facts.append(("Cheapest start", _start_text(timeline, start)))
    if bill.co2 is not None:
        facts.append(("CO2", f"{rounded(bill.co2)} kg"))
    return facts


def _start_text(timeline: Timeline, start: Start) -> str:
    among = "that the prices cover" if start.skipped else "in the next 24 hours"
    if not start.delay:
        return f"this one, of all {among}"
    cost, saving = (cost_text(timeline.line, amount) for amount in (start.cost, start.saving))
    return f"{moment_text(start.start)}, of all {among}: {cost}, which saves {saving}"
