"""A machine's way of saving energy while it has no work."""

from dataclasses import dataclass, fields

from twin.model.values import number, settle


@dataclass(frozen=True)
class Standby:
    """Starved for longer than `after`, a machine drops to `power`. It takes its next job, then wakes.

    Without `wake_power`, it draws its idle power while it wakes.
    """

    after: float
    power: float = 0.0
    wake_time: float = 0.0
    wake_power: float | None = None

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            if (value := getattr(self, name)) is not None or name != "wake_power":
                settle(self, **{name: number(value, f"standby.{name}", ("standby", name))})
