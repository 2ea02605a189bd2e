"""The amount of energy that a price is for."""

from decimal import Decimal

from twin import InputError
from twin.model.errors import suggestion

# The power of ten that turns each into a price per kWh.
_SHIFTS = {"kWh": 0, "MWh": -3}


def unit_named(name: str) -> int:
    for known, shift in _SHIFTS.items():
        if name.lower() == known.lower():
            return shift
    raise InputError(f"tariff.per is {name!r}; {suggestion(name, _SHIFTS)}", ("tariff", "per"))


def per_kwh(price: float, shift: int) -> float:
    """Moves the decimal point, since dividing would leave float noise in saved files."""
    return float(Decimal(repr(price)).scaleb(shift))
