"""Runs to replay, small enough to work out on paper."""

from twin import Line, Machine, Standby, Stop, simulate


def blocking_run(jobs=("A", "B", "C")):
    """Wash has A from 2 to 12. B waits before it from 4, so Mill holds C from 6. Wash does B by 15, and C by 16."""
    return simulate(Line([[2, 10], [2, 3], [2, 1]], jobs=jobs, machines=["Mill", "Wash"], buffers=1, name="shop"))


def troubled_run():
    """Saw does A by 2, and B by 14 with a stop from 5 to 7. Oven does A by 3, sleeps from 6, wakes from 14 to 16."""
    saw = Machine("Saw", [1], [10], 1, down_power=0.5, stops=[Stop(5, 7)])
    oven = Machine("Oven", [1], [20], 2, standby=Standby(after=3, power=0.25, wake_time=2, wake_power=6))
    return simulate(Line([[2, 1], [10, 4]], jobs=["A", "B"], machines=[saw, oven], buffers=0))
