"""What a table of times holds."""

from collections.abc import Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike


class Table(NamedTuple):
    """`times[job][machine]`, with the names that the table gave."""

    times: ArrayLike
    jobs: Sequence[str] | None = None
    machines: Sequence[str] | None = None
