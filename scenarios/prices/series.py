"""From periods to a series, with its gaps marked."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby, pairwise

from scenarios.files.grid import Grid
from scenarios.prices.periods import Period
from twin import InputError
from twin.model.conditions.moments import moment_text

Series = list[tuple[datetime, float | None]]

_MINUTE, _HOUR, _DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def series_of(periods: list[Period], grid: Grid) -> Series:
    """Each price from its start, and None from where there is none."""
    periods = list(_each_once(periods, grid))
    if len(periods) == 1 and not periods[0].length:
        raise InputError(f"{grid.place(periods[0].row)}: has one price and no end; for a flat price, give a number")
    steps = [later.start - earlier.start for earlier, later in pairwise(periods)]
    # On the day of a clock change, exports often have the wrong end.
    changes = {b.start.date() for a, b in pairwise(periods) if a.start.utcoffset() != b.start.utcoffset()}
    series: Series = []
    for period, usual, step in zip(periods, _usual_lengths(steps), [*steps, timedelta.max], strict=True):
        length = usual if period.length is None or period.start.date() in changes else period.length
        series.append((period.start, period.price))
        # An end at 00:59 leaves no gap before 01:00.
        if step - length > _MINUTE:
            series.append((period.start + length, None))
    return [entry for at, entry in enumerate(series) if entry[1] is not None or (at and series[at - 1][1] is not None)]


def _each_once(periods: list[Period], grid: Grid) -> Iterator[Period]:
    """Exports that were pasted together can overlap, which does no harm while they agree."""
    for start, group in groupby(sorted(periods, key=lambda period: period.start), key=lambda period: period.start):
        first, *others = sorted(group, key=lambda period: period.price is None)
        if other := next((other for other in others if other.price not in (None, first.price)), None):
            raise InputError(
                f"{grid.place(other.row)}: has a second price for {moment_text(start)}, after line "
                f"{grid.lines[first.row]}; keep one market's rows, or if the clocks go back then, set tariff.timezone"
            )
        yield first


def _usual_lengths(steps: list[timedelta]) -> list[timedelta]:
    """How long each period lasts if the file does not say. A step longer than that holds a gap."""
    shortest = min(steps, default=_HOUR)
    if abs(shortest - _DAY) <= _HOUR:
        return [step if step <= _DAY + _HOUR else _DAY for step in steps] + [_DAY]
    if shortest > _HOUR:
        # No market's periods: a list of the times at which the price changes.
        return [*steps, steps[-1]]
    lengths: list[timedelta] = []
    usual = shortest
    for step, run in groupby(steps):
        count = len(list(run))
        at_an_end = not lengths or len(lengths) + count == len(steps)
        # Markets have changed from hours to quarter hours, so one file can hold both.
        if step <= usual or (step <= _HOUR and count >= (2 if at_an_end else 3)):
            usual = step
        lengths += [usual] * count
    return [*lengths, usual]
