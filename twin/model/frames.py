"""Taking times and names from a data frame."""

from typing import Any


def unpack_frame(times: Any, jobs: Any, machines: Any) -> tuple[Any, Any, Any]:
    """A frame's values, index and columns, unless names are given. Anything else passes through."""
    if not hasattr(times, "columns"):
        return times, jobs, machines
    return times.to_numpy(), times.index if jobs is None else jobs, times.columns if machines is None else machines
