"""What an evaluator says of a schedule."""

from dataclasses import dataclass

from twin.model.values import Floats


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A makespan, and where given the energy and `departures[position, machine]`."""

    makespan: float
    energy: float | None = None
    departures: Floats | None = None
