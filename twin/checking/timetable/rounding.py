"""How far apart two times may be and still count as one, given the digits that the timetable has."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from twin.checking.compare import TOLERANCE
from twin.model.values import Floats

_MOST_DECIMALS = 9
# Programs that round to significant digits keep five or more.
_DIGITS = range(5, 10)


class Allowance(NamedTuple):
    """One `step` in the last decimal place, or one in the last of so many significant `digits` if that is more."""

    step: float = 0.0
    digits: int | None = None

    def at(self, times: ArrayLike) -> Floats:
        sizes = np.abs(np.asarray(times, dtype=np.float64))
        last_digit = _leading(sizes) * 10.0 ** (1 - self.digits) if self.digits else 0.0
        return np.asarray(np.maximum(self.step, last_digit) + TOLERANCE * sizes)


def allowance_for(times: Floats, durations: Floats) -> Allowance:
    """Whole numbers are taken at their word, and so are times that have all the digits that `durations` need."""
    times, durations = times[~np.isnan(times)], durations[~np.isnan(durations)]
    decimals = next((count for count in range(_MOST_DECIMALS + 1) if _multiples(times, 10.0**-count)), 0)
    if decimals == 0 or _multiples(durations, 10.0**-decimals):
        return Allowance()
    digits = next((count for count in _DIGITS if _multiples(times, _leading(times) * 10.0 ** (1 - count))), None)
    return Allowance(10.0**-decimals, digits)


def _multiples(values: Floats, step: Floats | float) -> bool:
    return bool((np.abs(values - np.round(values / step) * step) <= 1e-13 * np.abs(values)).all())


def _leading(values: Floats) -> Floats:
    """The place value of each first digit."""
    return np.asarray(10.0 ** np.floor(np.log10(np.maximum(np.abs(values), 1e-30))))
