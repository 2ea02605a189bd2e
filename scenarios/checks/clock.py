"""A timetable's times, written as numbers, as times of day or as dates."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

from scenarios.files.numbers import parse_duration, parse_number
from twin import Units

logger = logging.getLogger("flowtwin")

Parser = Callable[[str], float | None]


def time_parser(cells: list[str], decimal: str, units: Units | None) -> tuple[Parser, str]:
    """The first cell says how all are written. Also returns that form in words, for a cell that breaks it."""
    first = cells[0]
    if units and parse_number(first, decimal) is None:
        if _moment(first) is not None:
            origin, text = min((moment, cell) for cell in set(cells) if (moment := _moment(cell)) is not None)
            logger.info("Times are counted in %s from %s.", units.time, text)
            return partial(_in_units, _moment, origin, units), "a date and time like 2026-03-02 06:30"
        if parse_duration(first, decimal) is not None:
            return partial(_in_units, partial(parse_duration, decimal=decimal), 0.0, units), "a time like 6:30"
    clock = "or in every row a time like 6:30 or 2026-03-02 06:30" if units else "times of day need `units` in the line"
    return partial(parse_number, decimal=decimal), f"a number ({clock})"


def _in_units(seconds_of: Parser, origin: float, units: Units, cell: str) -> float | None:
    seconds = seconds_of(cell)
    return None if seconds is None else (seconds - origin) / units.seconds


def _moment(cell: str) -> float | None:
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(cell)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    return None
