"""The event log: the only thing that a run produces. Every figure is read from it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from twin.model.values import Floats, Ints, read_only


class State(IntEnum):
    OFF = 0
    PROCESSING = 1
    BLOCKED = 2
    STARVED = 3

    @property
    def word(self) -> str:
        return self.name.lower()


class Kind(IntEnum):
    START = 0
    FINISH = 1
    DEPART = 2


class Log(NamedTuple):
    """Events in the order in which they happened, as columns. `state` is the machine's state afterwards."""

    time: Floats
    kind: Ints
    machine: Ints
    position: Ints
    state: Ints


def columns(flat: list[float]) -> Log:
    """Stations append five plain numbers for each event, which is far cheaper than an object."""
    table = np.fromiter(flat, dtype=np.float64, count=len(flat)).reshape(-1, len(Log._fields))
    return Log(read_only(table[:, 0].copy()), *read_only(table[:, 1:].T.astype(np.int64, order="C")))
