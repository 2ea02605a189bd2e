"""What the formula does not cover and the twin simulates: chance, stops, standby and the price of energy."""

from twin.model.conditions.chance import Failures, Variability
from twin.model.conditions.standby import Standby
from twin.model.conditions.stop import Stop
from twin.model.conditions.tariff import Tariff

__all__ = ["Failures", "Standby", "Stop", "Tariff", "Variability"]
