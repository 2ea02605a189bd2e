"""The table of algorithms. Each is a function that spends a `Run`'s budget and offers it schedules."""

from collections.abc import Callable

from optimizer.algorithms.doa import doa
from optimizer.algorithms.exact import exact
from optimizer.algorithms.ga import ga
from optimizer.algorithms.idoa import idoa
from optimizer.algorithms.idoa_plus import idoa_plus
from optimizer.algorithms.igdlm import igdlm
from optimizer.algorithms.neh import neh
from optimizer.algorithms.sa import sa
from optimizer.run import Run
from twin.model import InputError
from twin.model.errors import suggestion

DEFAULT_ALGORITHM = "idoa+"

_TABLE: dict[str, Callable[[Run], None]] = {
    "idoa+": idoa_plus,
    "idoa": idoa,
    "doa": doa,
    "ga": ga,
    "sa": sa,
    "igdlm": igdlm,
    "neh": neh,
    "exact": exact,
}

ALGORITHMS = tuple(_TABLE)


def find_algorithm(name: str) -> Callable[[Run], None]:
    if name not in _TABLE:
        raise InputError(f"there is no algorithm {name!r}; {suggestion(str(name), _TABLE)}", ("solver", "algorithm"))
    return _TABLE[name]
