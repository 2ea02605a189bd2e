"""The cheapest time to start."""

import math
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from twin.billing.meter import meter_of
from twin.conditions.clock import DAY
from twin.conditions.luck import Luck
from twin.simulation.run import run_line
from twin.simulation.timeline import Timeline

# Minutes between the starts that are tried, by the days that a run lasts; and by its events, if it is run anew.
_MINUTES_BY_DAYS = ((60, 1), (730, 15), (math.inf, 60))
_MINUTES_BY_EVENTS = ((10_000, 15), (100_000, 60), (math.inf, 240))
# A later start has to save more than rounding can.
_TIE = 1e-9


class Start(NamedTuple):
    """`delay` is in the line's unit of time. `skipped` counts the starts for which a series has no prices."""

    start: datetime
    delay: float
    cost: float
    saving: float
    skipped: int


def cheapest_start(timeline: Timeline, progress: Callable[[float], None] | None = None) -> Start:
    """The start, from the line's own to 24 hours later, at which this run costs least; of equals, the earliest.

    Stops that are tied to the clock stay where they are, so with those each start is run anew, on the same luck.
    """
    line, meter = timeline.line, meter_of(timeline.line)
    clock, power = meter.clock, timeline.power
    own = best = meter.bill(power).cost
    step, length, anew = 60 * _minutes_between_starts(timeline), meter.length(power), line.stops_by_the_clock
    prices = meter.steps(0, DAY + length)
    first = step - (clock.start + clock.offset(clock.start)) % step
    best_delay, skipped = 0.0, 0
    for delay in (first + step * turn for turn in range(int((DAY - first) // step) + 1)):
        if anew:
            power = run_line(line, timeline.schedule, Luck(timeline.seed, timeline.replication), delay).power
            steps = meter.steps(delay, delay + meter.length(power))
        else:
            steps = prices.between(delay, delay + length)
        cost = meter.priced(power, steps).cost
        skipped += math.isnan(cost)
        if cost < best - _TIE * abs(best):
            best, best_delay = cost, delay
        if progress:
            progress(delay / DAY)
    return Start(clock.moment(clock.start + best_delay), best_delay / clock.unit, best, own - best, skipped)


def _minutes_between_starts(timeline: Timeline) -> int:
    days = meter_of(timeline.line).length(timeline.power) / DAY
    minutes = next(minutes for most, minutes in _MINUTES_BY_DAYS if days <= most)
    if timeline.line.stops_by_the_clock:
        return max(minutes, next(minutes for most, minutes in _MINUTES_BY_EVENTS if len(timeline.log.time) <= most))
    return minutes
