"""Everything that steers a search. These are the keys under `solver` in a scenario."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Self

from twin.model import InputError
from twin.model.errors import suggestion
from twin.model.values import number, positive, settle, whole

_CHECKS: dict[str, Callable[..., float]] = {
    "seed": partial(whole, high=2**64),
    "iterations": partial(whole, low=1),
    "evaluations": partial(whole, low=1, high=1e15),
    "time_limit": positive,
    "workers": partial(whole, low=1, high=1024),
    "deadline": positive,
    "population": partial(whole, low=2, high=100_000),
    "crossover": partial(number, high=1),
    "mutation": partial(number, high=1),
    "start_temperature": positive,
    "end_temperature": positive,
    "cooling": partial(positive, high=0.999999),
    "removals": partial(whole, low=1),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """An algorithm ignores the parameters that are not its own, so one set serves a comparison."""

    seed: int = 1
    iterations: int | None = None
    evaluations: int | None = None
    time_limit: float | None = None
    workers: int | None = None
    deadline: float | None = None
    population: int = 100
    crossover: float = 0.8
    mutation: float = 0.1
    start_temperature: float = 50.0
    end_temperature: float = 1e-6
    cooling: float = 0.99
    removals: int = 4

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            checked = field.default if value is None else _CHECKS[field.name](value, field.name, ("solver", field.name))
            settle(self, **{field.name: checked})
        if self.end_temperature >= self.start_temperature:
            raise InputError(
                f"end_temperature is {self.end_temperature:g}, but must be below start_temperature "
                f"({self.start_temperature:g})",
                ("solver", "end_temperature"),
            )

    @classmethod
    def of(cls, **values: Any) -> Self:
        """Like the constructor, with a suggestion for a misspelt name."""
        for name in values.keys() - _CHECKS.keys():
            raise InputError(f"the solver has no setting {name!r}; {suggestion(name, _CHECKS)}", ("solver", name))
        return cls(**values)
