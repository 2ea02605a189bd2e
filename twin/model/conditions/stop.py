"""A planned stop: a break, maintenance, the night."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from twin.model.conditions.moments import moment, moment_text, time_of_day, time_text, wall
from twin.model.errors import InputError
from twin.model.values import number, positive, settle

When = float | time | datetime


@dataclass(frozen=True, init=False)
class Stop:
    """A time in which a machine does no work.

    Both ends are numbers, in the line's time from 0, and then `every` can repeat the stop; or times of day
    ("12:00"), for a stop on every day; or dates with times. The last two need the line's `start` and `units`.
    """

    start: When
    end: When
    every: float | None

    def __init__(self, start: When | str, end: When | str, every: float | None = None) -> None:
        first, last = _when(start, "from"), _when(end, "to")
        if isinstance(first, datetime) and isinstance(last, time):
            last = datetime.combine(first.date(), last, first.tzinfo)
        settle(self, start=first, end=last, every=every)
        if type(first) is not type(last):
            raise self._fault("to", "mixes two kinds of time; give two numbers, two times of day, or two dates")
        if _is_backwards(first, last):
            raise self._fault("to", "does not end after it begins; make `to` later than `from`")
        if every is not None:
            settle(self, every=self._checked_period(every))

    @property
    def by_the_clock(self) -> bool:
        """Whether the stop keeps its place on the clock when the line starts at another time."""
        return not isinstance(self.start, float)

    def __str__(self) -> str:
        return f"from {when_text(self.start)} to {when_text(self.end)}"

    def _checked_period(self, every: float) -> float:
        period = positive(every, "stops.every", ("every",))
        if not (isinstance(self.start, float) and isinstance(self.end, float)):
            raise self._fault("every", "takes no `every`: times of day repeat daily, and dates happen once")
        if period <= self.end - self.start:
            raise self._fault("every", f"repeats every {period:g}, so it never ends; make `every` longer than the stop")
        return period

    def _fault(self, key: str, fault: str) -> InputError:
        return InputError(f"stops: the stop {self} {fault}", (key,))


def when_text(when: When) -> str:
    if isinstance(when, datetime):
        return moment_text(when)
    return time_text(when) if isinstance(when, time) else f"{when:g}"


def _when(value: Any, key: str) -> When:
    what = f"stops.{key}"
    if (of_day := time_of_day(value)) is not None:
        return of_day
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value)
    if isinstance(value, date) or (isinstance(value, str) and sum(map(value.count, "-./")) > 1):
        return moment(value, what, (key,))
    if isinstance(value, str):
        raise InputError(
            f"{what} is {value[:60]!r}, but must be a number like 240, a time of day like 12:00, "
            "or a date and time like 2026-03-02 12:00",
            (key,),
        )
    return number(value, what, (key,))


def _is_backwards(first: Any, last: Any) -> bool:
    if isinstance(first, time):
        # From 22:00 to 06:00 is the night.
        return bool(first == last)
    if isinstance(first, datetime):
        both_zoned = first.tzinfo and last.tzinfo
        return bool(last.timestamp() <= first.timestamp() if both_zoned else wall(last) <= wall(first))
    return bool(last <= first)
