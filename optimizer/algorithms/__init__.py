"""The table of algorithms. Each is a function that spends a `Run`'s budget and offers it schedules."""

from collections.abc import Callable

from optimizer.algorithms import doa, exact, ga, idoa, idoa_plus, igdlm, neh, sa
from optimizer.run import Run
from twin.model import InputError
from twin.model.errors import suggestion

DEFAULT_ALGORITHM = "idoa+"

_TABLE: dict[str, Callable[[Run], None]] = {
    "idoa+": idoa_plus.idoa_plus,
    "idoa": idoa.idoa,
    "doa": doa.doa,
    "ga": ga.ga,
    "sa": sa.sa,
    "igdlm": igdlm.igdlm,
    "neh": neh.neh,
    "exact": exact.exact,
}

ALGORITHMS = tuple(_TABLE)


def find_algorithm(name: str) -> Callable[[Run], None]:
    if name not in _TABLE:
        raise InputError(f"there is no algorithm {name!r}; {suggestion(str(name), _TABLE)}", ("solver", "algorithm"))
    return _TABLE[name]
