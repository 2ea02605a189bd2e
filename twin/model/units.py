"""The units of a line's times and powers."""

from dataclasses import dataclass

from twin.model.errors import InputError, suggestion
from twin.model.values import settle

SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
KILOWATTS = {"W": 0.001, "kW": 1.0, "MW": 1000.0}
_SPELLINGS = {
    **dict.fromkeys(["sec", "second", "seconds"], "s"),
    **dict.fromkeys(["mins", "minute", "minutes"], "min"),
    **dict.fromkeys(["hr", "hour", "hours"], "h"),
    **dict.fromkeys(["day", "days"], "d"),
    "w": "W",
    "kw": "kW",
}


@dataclass(frozen=True)
class Units:
    """Time in s, min, h or d, and power in W, kW or MW. A line with units has its energy in kWh."""

    time: str
    power: str

    def __post_init__(self) -> None:
        for key, known in (("time", SECONDS), ("power", KILOWATTS)):
            typed = str(getattr(self, key))
            unit = _SPELLINGS.get(typed.lower(), typed)
            if unit not in known:
                raise InputError(f"units.{key} is {typed!r}; {suggestion(typed, known)}", ("units", key))
            settle(self, **{key: unit})

    @property
    def seconds(self) -> float:
        """Seconds in one unit of time."""
        return SECONDS[self.time]

    @property
    def kilowatts(self) -> float:
        """Kilowatts in one unit of power."""
        return KILOWATTS[self.power]
