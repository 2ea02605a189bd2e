"""How far apart two times may be and still count as one, given the digits that the timetable has."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from twin.checking.compare import TOLERANCE
from twin.model import Units
from twin.model.values import Floats

_DECIMAL_STEPS = [10.0**-count for count in range(10)]
# What clocks and timestamps round to, in seconds.
_CLOCK_TICKS = (60, 1, 1e-3, 1e-6)
_FLOAT_NOISE = 1e-14
# Programs that round to significant digits keep five or more.
_DIGITS = range(5, 13)


class Allowance(NamedTuple):
    """One `step` in the last place, or one in the last of so many significant `digits` if that is more.

    Sums of times drift by a share of their distance from the `origin`, which may be seconds since 1970.
    """

    step: float = 0.0
    digits: int | None = None
    origin: float = 0.0

    def at(self, times: ArrayLike) -> Floats:
        sizes = np.abs(np.asarray(times, dtype=np.float64))
        drift = TOLERANCE * np.abs(sizes - self.origin) + _FLOAT_NOISE * sizes
        return np.asarray(self.rounding(sizes) + drift)

    def rounding(self, sizes: Floats) -> Floats:
        return np.maximum(self.step, _leading(sizes) * 10.0 ** (1 - self.digits) if self.digits else 0.0)


def allowance_for(times: Floats, durations: Floats, units: Units | None, tolerance: float | None) -> Allowance:
    """Whole numbers are taken at their word, and so are times that have all the digits that `durations` need."""
    times, durations = times[~np.isnan(times)], durations[~np.isnan(durations)]
    origin = float(np.abs(times).min()) if times.size else 0.0
    if tolerance is not None:
        return Allowance(tolerance, origin=origin)
    ticks = [seconds / units.seconds for seconds in _CLOCK_TICKS if seconds < units.seconds] if units else []
    step = next((step for step in sorted([*_DECIMAL_STEPS, *ticks], reverse=True) if _multiples(times, step)), 1.0)
    if step == 1 or _multiples(durations, step):
        return Allowance(origin=origin)
    if step not in _DECIMAL_STEPS:
        return Allowance(step, origin=origin)
    digits = next((count for count in _DIGITS if _multiples(times, _leading(times) * 10.0 ** (1 - count))), None)
    return Allowance(step, digits, origin)


def _multiples(values: Floats, step: Floats | float) -> bool:
    return bool((np.abs(values - np.round(values / step) * step) <= _FLOAT_NOISE * np.abs(values)).all())


def _leading(values: Floats) -> Floats:
    """The place value of each first digit."""
    return np.asarray(10.0 ** np.floor(np.log10(np.maximum(np.abs(values), 1e-30))))
