"""How figures are written for people, in pictures, pages and the terminal alike."""

import math

from twin import Line


def rounded(value: float, digits: int = 5) -> str:
    """About `digits` significant digits, with thousands marked and no zeros trailing the point."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def time_text(line: Line, time: float) -> str:
    return f"{rounded(time)} {line.units.time}" if line.units else rounded(time)


def energy_text(line: Line, energy: float) -> str:
    return f"{rounded(energy)} kWh" if line.units else rounded(energy)


def power_text(line: Line, power: float) -> str:
    return f"{rounded(power, 4)} {line.units.power}" if line.units else rounded(power, 4)
