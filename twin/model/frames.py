"""Taking times and names from a data frame, a mapping or a special kind of array."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from twin.model.errors import InputError
from twin.model.times import refuse_oversize

_JOBS = re.compile(r"(job|order|part|product|lot|batch)([\W_]*(id|no\.?|number|name))?|id|name|unnamed: 0", re.I)
_NOT_TIMES = re.compile(
    r"(?<![a-z])(due|duedate|deadline|release|qty|quantity|priority|weight|total|sum)(?![a-z])", re.I
)


def unpack_frame(times: Any, jobs: Any, machines: Any) -> tuple[Any, Any, Any]:
    """The times, and the names that they carry unless others are given. Anything else passes through."""
    if isinstance(times, Mapping):
        return list(times.values()), list(times) if jobs is None else jobs, machines
    if isinstance(times, np.ndarray):
        return _plain(times), jobs, machines
    if not hasattr(times, "columns"):
        return times, jobs, machines
    titles = list(times.columns)
    refuse_oversize(len(times), len(titles) - 1)
    values, names = _plain(times.to_numpy()), _own_names(list(getattr(times, "index", ())))
    if len(titles) > 1 and (_JOBS.fullmatch(str(titles[0])) or all(isinstance(cell, str) for cell in values[:, 0])):
        # Beside decimals, whole numbers have become decimals too.
        names = [int(name) if isinstance(name, float) and name.is_integer() else name for name in values[:, 0].tolist()]
        values, titles = values[:, 1:], titles[1:]
    for axis, labels in (("column", titles if machines is None else ()), ("row", (names or ())[-1:])):
        for title in map(str, labels):
            if title.lower() == "total" or (axis == "column" and (_JOBS.fullmatch(title) or _NOT_TIMES.search(title))):
                raise InputError(
                    f"the frame's {axis} {title!r} does not look like processing times; drop it, "
                    "or let scenarios.load(frame) work out the table"
                )
    return values, names if jobs is None else jobs, _own_names(titles) if machines is None else machines


def _own_names(labels: list[Any]) -> list[Any] | None:
    """A frame without names counts from 0, where people count from 1."""
    return None if labels == list(range(len(labels))) else labels


def _plain(array: Any) -> Any:
    if array.dtype.kind in "mM":
        raise InputError("times are dates or time spans; divide them by their unit, such as np.timedelta64(1, 'm')")
    return np.where(array.mask, None, array.data) if np.ma.is_masked(array) else np.asarray(array)
