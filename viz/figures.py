"""Whole figures for files, made without pyplot so that no window system is touched."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from twin import Timeline
from viz.plots import convergence
from viz.plots.buffers import plot_buffers, shown_gaps
from viz.plots.gantt import gantt_size, plot_gantt
from viz.plots.power import plot_power

DPI = 130


def new_figure(size: tuple[float, float]) -> Figure:
    return Figure(figsize=size, layout="constrained")


def gantt_figure(timeline: Timeline) -> Figure:
    figure = new_figure(gantt_size(timeline))
    plot_gantt(timeline, figure.add_subplot())
    return figure


def power_figure(timeline: Timeline) -> Figure:
    """Power, and below it the buffers if there are any."""
    rows = len(shown_gaps(timeline.line))
    heights = [4.2, max(1.1, min(0.42 * rows, 1 + 0.17 * rows))] if rows else [4.2]
    figure = new_figure((12, 0.6 + sum(heights)))
    axes = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    plot_power(timeline, axes[0])
    if rows:
        axes[0].set_xlabel("")
        plot_buffers(timeline, axes[1])
    return figure


def convergence_figure(history: Sequence[convergence.Sample], title: str) -> Figure:
    figure = new_figure(convergence.SIZE)
    convergence.plot_convergence(history, figure.add_subplot(), title=title)
    return figure


def save_figure(figure: Figure, path: Path) -> None:
    with warnings.catch_warnings():
        # The search for a font has said so already, once.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure.savefig(path, dpi=DPI)
