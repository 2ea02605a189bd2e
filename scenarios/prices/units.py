"""The amount of energy that a price is for."""

import logging
import re
from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from scenarios.prices.layout import Layout
from twin import InputError
from twin.model.errors import suggestion

logger = logging.getLogger("flowtwin")

# The power of ten that turns each into a price per kWh.
_SHIFTS = {"kWh": 0, "MWh": -3}
_UNIT = re.compile(
    r"(?:(?<![^\W\d_])(?P<cent>(?:euro?|€)?.?(?:cents?|ct)|c|¢|p|pence|[øöo]re|rp)\.?)?"
    r"[ _]?(?:/|per|pro|_)[ _]?(?P<per>[km]wh)",
    re.IGNORECASE,
)
# Prices around this or less are believable only per kWh.
_MOST_PER_KWH = 2
_PER = ("tariff", "per")


def unit_named(name: str) -> int:
    for known, shift in _SHIFTS.items():
        if name.lower() == known.lower():
            return shift
    raise InputError(f"tariff.per is {name!r}; {suggestion(name, _SHIFTS)}", _PER)


def per_kwh(price: float, shift: int) -> float:
    """Moves the decimal point, since dividing would leave float noise in saved files."""
    return float(Decimal(repr(price)).scaleb(shift))


def unit_in(layout: Layout, column: int, per: str | None, prices: Sequence[float]) -> int:
    """What the column's title states, else a line above the header, else `per`."""
    origin = layout.grid.origin
    notes = (" ".join(row) for row in layout.grid.rows[: max(layout.first - 1, 0)])
    stated = next(filter(None, map(_UNIT.search, [*layout.titles(column), *notes])), None)
    if stated is None:
        if per is None and median(map(abs, prices)) > _MOST_PER_KWH:
            raise InputError(f"tariff.per is missing, and {origin} states no unit; add `per: MWh` or `per: kWh`", _PER)
        if per is None:
            logger.info("%s states no unit, so its prices are read as per kWh.", origin)
        return unit_named(per or "kWh")
    if per is not None and unit_named(per) != unit_named(stated["per"]):
        raise InputError(f"tariff.per is {per}, but {origin} has prices per {stated['per']}; remove `per`", _PER)
    if stated["cent"]:
        logger.info("%s has prices in %s, so they are divided by 100.", origin, stated[0])
    return unit_named(stated["per"]) - (2 if stated["cent"] else 0)
