"""What a sample says, and how surely."""

import math
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np

from twin.model.values import Floats

# The upper end of a two-sided 95% interval.
_QUANTILE = 0.975


class Estimate(NamedTuple):
    """A mean with its 95% interval by Student's t, and the value that 95% of the runs stay within."""

    mean: float
    low: float
    high: float
    p95: float

    @classmethod
    def of(cls, sample: Floats) -> Self:
        if sample.min() == sample.max():
            return cls(*[float(sample[0])] * 4)
        # Here, because workers have no use for it and it is slow to import.
        from scipy.special import stdtrit

        mean = float(sample.mean())
        margin = float(stdtrit(len(sample) - 1, _QUANTILE) * sample.std(ddof=1)) / math.sqrt(len(sample))
        return cls(mean, mean - margin, mean + margin, float(np.percentile(sample, 95)))


class Chance(NamedTuple):
    """A share of the runs, with Wilson's 95% interval."""

    chance: float
    low: float
    high: float

    @classmethod
    def of(cls, hits: int, count: int) -> Self:
        z = NormalDist().inv_cdf(_QUANTILE)
        centre, margin = hits + z * z / 2, z * math.sqrt(hits * (count - hits) / count + z * z / 4)
        low, high = ((centre + sign * margin) / (count + z * z) for sign in (-1, 1))
        return cls(hits / count, low if hits else 0.0, high if hits < count else 1.0)
