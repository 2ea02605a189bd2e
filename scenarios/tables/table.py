"""What a table of times holds, and how it was understood."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from twin import InputError


class Table(NamedTuple):
    """`times[job][machine]`, with the names that the table gave."""

    times: ArrayLike
    jobs: Sequence[str] | None = None
    machines: Sequence[str] | None = None


@dataclass
class Remarks:
    """What the user must be told, so that no reading is silent."""

    read_as: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)


class NoTimes(InputError):
    """The cells are no table of times at all, as opposed to one with a fault."""


def option(key: str, value: str) -> str:
    """How to give an option, in both of its spellings."""
    return f"{flag(key, value)} (in a scenario, table.{key})"


def flag(key: str, value: str) -> str:
    return f"--{key.replace('_', '-')} {shlex.quote(value)}"


def shown(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else f"{cell[:40]}...")
