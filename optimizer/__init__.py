"""The analytic evaluator, and the searches for a good schedule."""

from optimizer.algorithms import ALGORITHMS
from optimizer.custom import Search
from optimizer.evaluator import evaluate, evaluate_many
from optimizer.front import Front, find_front
from optimizer.result import Interrupted, Progress, Result
from optimizer.solver import solve

__all__ = [
    "ALGORITHMS",
    "Front",
    "Interrupted",
    "Progress",
    "Result",
    "Search",
    "evaluate",
    "evaluate_many",
    "find_front",
    "solve",
]
