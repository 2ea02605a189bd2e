"""How costs and chances are written for people."""

from twin import Line
from twin.replication.estimates import Chance
from viz.wording import energy_text, rounded, time_text

FIGURE_NAMES = {"makespan": "Makespan", "energy": "Energy", "cost": "Cost", "co2": "CO2"}


def cost_text(line: Line, cost: float) -> str:
    amount = rounded(cost, 3) if 0 < abs(cost) < 0.1 else f"{cost:,.2f}"
    return f"{amount} {line.tariff.currency}" if line.tariff and line.tariff.currency else amount


def figure_text(line: Line, figure: str, value: float) -> str:
    """`figure` is a key of FIGURE_NAMES."""
    if figure == "co2":
        return f"{rounded(value)} kg"
    return {"makespan": time_text, "energy": energy_text, "cost": cost_text}[figure](line, value)


def chance_text(chance: Chance) -> str:
    interval = f" (95% interval {chance.low:.1%} to {chance.high:.1%})" if chance.low < chance.high else ""
    return f"met in {chance.chance:.1%} of the runs{interval}"
