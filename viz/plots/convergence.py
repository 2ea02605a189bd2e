"""The best fitness against the effort spent."""

from collections.abc import Sequence
from typing import Protocol

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from viz.theme import INK, PALETTE, RULE, set_title, themed

SIZE = (8, 4.5)


class Sample(Protocol):
    @property
    def evaluations(self) -> int: ...

    @property
    def fitness(self) -> float: ...


def plot_convergence(history: Sequence[Sample], ax: Axes | None = None, *, title: str = "Convergence") -> Axes:
    """Draw a result's `history`. The axis of evaluations is logarithmic where the gains come early."""
    evaluations = [max(sample.evaluations, 1) for sample in history]
    fitness = [sample.fitness for sample in history]
    with themed(ax, SIZE, [title]) as ax:
        ax.step(evaluations, fitness, where="post", color=PALETTE[0], linewidth=1.8)
        ax.plot(evaluations[-1], fitness[-1], "o", color=PALETTE[0])
        end = (evaluations[-1], fitness[-1])
        # Below the curve, where it never runs.
        ax.annotate(f"{fitness[-1]:.5f}", end, (0, -6), textcoords="offset points", ha="right", va="top", color=INK)
        ax.margins(y=0.1)
        if evaluations[-1] > 5000 * evaluations[0]:
            ax.set_xscale("log")
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))
        ax.ticklabel_format(axis="y", useOffset=False)
        ax.set(xlabel="Evaluations", ylabel="Best fitness (lower is better)")
        ax.grid(color=RULE, linewidth=0.6)
        set_title(ax, title)
    return ax
