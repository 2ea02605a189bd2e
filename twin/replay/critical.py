"""The chain of operations that sets the makespan."""

from twin.replay.history import History


def critical_path(history: History) -> list[tuple[int, int]]:
    """Pairs of machine and position, from time 0 on. Each is taken at the instant at which the one before finishes.

    The walk goes back from the last departure, each time to the departure that it had to wait for.
    """
    takes, finishes, departures = history.takes, history.finishes, history.departures
    machine, position = len(history.machines) - 1, len(history.jobs) - 1
    path = []
    while machine >= 0:
        if departures[machine, position] > finishes[machine, position]:
            position -= (history.timeline.line.buffers[machine] or 0) + 1
            machine += 1
            continue
        path.append((machine, position))
        if position and departures[machine, position - 1] == takes[machine, position]:
            position -= 1
        else:
            machine -= 1
    return path[::-1]
