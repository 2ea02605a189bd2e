"""The Gantt chart."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.patches import Patch

from twin import Timeline
from twin.model.values import Floats, Ints
from twin.simulation.log import State
from twin.simulation.spans import Spans
from twin.simulation.timeline import ROUNDING
from viz.plots.bar_labels import Bar, BarLabels
from viz.theme import (
    BLOCKED,
    INK,
    RULE,
    Colour,
    names_in,
    ramp_colours,
    set_title,
    shortened,
    side_legend,
    themed,
    time_label,
)
from viz.wording import energy_text, time_text

BAR_HEIGHT = 0.8
# Past this many, bars are far thinner than a pixel, and the chart is drawn as an image.
MOST_BARS = 40_000
MOST_OUTLINED_JOBS = 120

# The states that are drawn as patterns. A starved machine's row is left blank.
PATTERNS: dict[State, dict[str, Any]] = {
    State.BLOCKED: {"facecolor": "#fbe3d2", "edgecolor": BLOCKED, "hatch": "/////"},
}


def gantt_size(timeline: Timeline) -> tuple[float, float]:
    jobs, machines = timeline.line.times.shape
    return min(9 + 0.35 * jobs, 18), min(1.3 + 0.95 * machines, 5 + 0.3 * machines, 14)


def plot_gantt(timeline: Timeline, ax: Axes | None = None) -> Axes:
    """A row for each machine. Bars are shaded by gear, and carry job and gear where there is room."""
    line, spans = timeline.line, timeline.spans
    colours = ramp_colours(max(len(machine.speeds) for machine in line.machines))
    jobs = timeline.schedule.order[spans.position]
    gears = timeline.schedule.gears[jobs, spans.machine]
    lasting = spans.end - spans.start > ROUNDING * timeline.makespan
    patterns = {state: look for state, look in PATTERNS.items() if (lasting & (spans.state == state)).any()}
    if len(line.jobs) > MOST_OUTLINED_JOBS or line.times.size > MOST_BARS:
        # A pattern does not show in a bar one pixel wide.
        patterns = {state: {"facecolor": look["edgecolor"]} for state, look in patterns.items()}
    with themed(ax, gantt_size(timeline), names_in(line)) as ax:
        if line.times.size > MOST_BARS:
            _draw_image(ax, timeline, gears, colours)
        else:
            _draw_bars(ax, timeline, jobs, gears, colours)
            for state, look in patterns.items():
                ax.add_collection(PolyCollection(_rectangles(spans, spans.state == state), linewidth=0, **look))
        rows = range(0, len(line.machines), 1 + len(line.machines) // 60)
        ax.set_yticks(rows, [shortened(line.machines[i].name) for i in rows])
        ax.set(xlim=(0, timeline.makespan * 1.005 or 1), ylim=(len(line.machines) - 0.45, -0.55))
        ax.set_xlabel(time_label(line))
        ax.tick_params(axis="y", length=0)
        ax.grid(axis="x", color=RULE, linewidth=0.6)
        makespan, energy = time_text(line, timeline.makespan), energy_text(line, timeline.energy)
        set_title(ax, f"{shortened(line.name)}: makespan {makespan}, energy {energy}")
        entries: list[tuple[Artist, str]] = [(Patch(color=c), f"Gear {g + 1}") for g, c in enumerate(colours)]
        entries += [(Patch(linewidth=0, **look), state.word.capitalize()) for state, look in patterns.items()]
        side_legend(ax, entries)
    return ax


def _draw_bars(ax: Axes, timeline: Timeline, jobs: Ints, gears: Ints, colours: list[Colour]) -> None:
    line, spans = timeline.line, timeline.spans
    working = spans.state == State.PROCESSING
    outline = 0.8 if len(line.jobs) <= MOST_OUTLINED_JOBS else 0
    fills = to_rgba_array(colours)
    ax.add_collection(
        PolyCollection(
            _rectangles(spans, working),
            facecolors=fills[gears[working]],
            edgecolor="white",
            linewidth=outline,
        )
    )
    inks = ["white" if fill[:3].mean() < 0.55 else INK for fill in fills]
    columns = (column[working].tolist() for column in (spans.start, spans.end, spans.machine, jobs, gears))
    bars = [Bar(start, end, i, line.jobs[j], g + 1, inks[g]) for start, end, i, j, g in zip(*columns, strict=True)]
    ax.add_artist(BarLabels(bars, BAR_HEIGHT))


def _rectangles(spans: Spans, chosen: Any) -> Any:
    left, right = spans.start[chosen], spans.end[chosen]
    low, high = spans.machine[chosen] - BAR_HEIGHT / 2, spans.machine[chosen] + BAR_HEIGHT / 2
    return np.stack([left, low, left, high, right, high, right, low], axis=1).reshape(-1, 4, 2)


def _draw_image(ax: Axes, timeline: Timeline, gears: Ints, colours: list[Colour]) -> None:
    spans, machines = timeline.spans, len(timeline.line.machines)
    fills: Floats = np.ones((len(spans.state) + 1, 4))
    working = np.flatnonzero(spans.state == State.PROCESSING)
    fills[working] = to_rgba_array(colours)[gears[working]]
    for state, look in PATTERNS.items():
        fills[np.flatnonzero(spans.state == state)] = to_rgba(look["edgecolor"])
    moments = np.linspace(0, timeline.makespan, 3000, endpoint=False)
    rows = np.unique(np.linspace(0, machines - 1, min(machines, 1000)).astype(int))
    image = np.ones((len(rows), len(moments), 4))
    for pixels, machine in zip(image, rows, strict=True):
        first, last = np.searchsorted(spans.machine, [machine, machine + 1])
        if first < last:
            span = first + np.searchsorted(spans.start[first:last], moments, side="right") - 1
            pixels[:] = fills[np.where((span >= first) & (moments < spans.end[span]), span, -1)]
    ax.imshow(
        image,
        aspect="auto",
        interpolation="nearest",
        extent=(0, timeline.makespan or 1, machines - 0.5, -0.5),
    )
    if machines <= 60:
        ax.hlines(np.arange(machines + 1) - 0.5, 0, timeline.makespan, color="white", linewidth=3)
