"""A flow line and its digital twin: describe a line, run a schedule on it, and check an evaluator."""

from twin.checking.compare import Disagreement, compare
from twin.model import Evaluation, InputError, Line, Machine, Schedule, Units
from twin.model.conditions import Failures, Standby, Stop, Tariff, Variability
from twin.simulation.run import simulate
from twin.simulation.timeline import Timeline

__all__ = [
    "Disagreement",
    "Evaluation",
    "Failures",
    "InputError",
    "Line",
    "Machine",
    "Schedule",
    "Standby",
    "Stop",
    "Tariff",
    "Timeline",
    "Units",
    "Variability",
    "compare",
    "simulate",
]
