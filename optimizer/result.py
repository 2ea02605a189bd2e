"""What a search reports, while it runs and when it ends."""

from dataclasses import dataclass, field
from typing import NamedTuple

from twin.model import Schedule


class Progress(NamedTuple):
    """The best figures so far. `fraction` is the share of the budget that is spent."""

    iteration: int
    evaluations: int
    seconds: float
    fraction: float
    makespan: float
    energy: float
    fitness: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best schedule found. `seconds` is the time of the search alone, without compiling."""

    schedule: Schedule = field(repr=False)
    makespan: float
    energy: float
    fitness: float
    algorithm: str
    seed: int
    evaluations: int
    seconds: float
    history: tuple[Progress, ...] = field(repr=False)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best schedule until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
