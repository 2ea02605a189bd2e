"""The analytic evaluator, and the searches for a good schedule."""

from optimizer.algorithms import ALGORITHMS
from optimizer.custom import Search
from optimizer.evaluator import evaluate, evaluate_many
from optimizer.result import Interrupted, Progress, Result
from optimizer.solver import solve

__all__ = ["ALGORITHMS", "Interrupted", "Progress", "Result", "Search", "evaluate", "evaluate_many", "solve"]
