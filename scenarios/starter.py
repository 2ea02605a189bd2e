"""A commented scenario for a user to edit."""

from collections.abc import Mapping
from typing import Any

from scenarios.catalog import EXAMPLES
from scenarios.document.building import build
from scenarios.document.writer import scenario_data, scenario_text
from scenarios.sources import open_source

_COMMENTS = {
    "format": "A flowtwin scenario. Only `jobs` is required.",
    "units": "With units, energy is reported in kWh.",
    "jobs": "Each job's time on each machine at speed 1. This can also be the path to a table.",
    "machines": "In the order of the line. A machine can have its own gears:\n"
    "  - {name: Mill, speeds: [1, 1.5], power: [11, 19], idle_power: 2.5}",
    "speeds": "The speed of each gear. An operation takes its time divided by the speed.",
    "power": "The power in each gear.",
    "idle_power": "The power of a machine that is blocked or starved.",
    "buffers": "Jobs that fit between neighbouring machines: 0 is direct hand-over, or write unlimited.",
    "time_weight": "From 0 (only energy counts) to 1 (only finishing early counts).",
    "variability": "Random times that keep their mean. `cv` is the standard deviation as a share of it.",
    "failures": "The mean processing time between failures, and the mean time to repair.",
    "stops": 'Planned stops. For one at noon on every day, write {from: "12:00", to: "12:30"}.',
    "standby": "Starved for longer than `after`, a machine drops to `power`. It takes its next job, then wakes.",
    "blocked_power": "The power while blocked, where it is not the idle power.",
    "down_power": "The power during a repair or a stop, where it is not the idle power.",
    "start": "When the line starts. A tariff needs this and `units`.",
    "tariff": "The price per kWh from each time of day, or a price file; per kW of the peak; kg of CO2 per kWh.",
    "solver": "How `flowtwin solve` searches.",
    "schedule": "The schedule that `flowtwin simulate` runs. Gears count from 1.",
    "result": "A claim, which `flowtwin validate` checks to the digits given.",
}
# Offered as comments where a scenario lacks the key.
_EXAMPLES = {
    "units": "{time: min, power: kW}",
    "variability": "{distribution: lognormal, cv: 0.1}",
    "failures": "{mtbf: 400, mttr: 25}",
    "stops": "[{from: 240, to: 270}]",
    "standby": "{after: 10, power: 0.2, wake_time: 2, wake_power: 6}",
    "blocked_power": "2",
    "down_power": "0.5",
    "start": "2026-03-02 06:00",
    "tariff": '{prices: {"07:00": 0.31, "22:00": 0.12}, peak_charge: 0.6, co2: 0.38}',
}
_MORE = """
# ---- More that the twin can simulate. To use a key, remove the # before it. ----
# All but `units`, `start` and `tariff` can also go on one machine. The example gearbox-bad-day shows them at work.
"""


def starter_text(source: str, overrides: Mapping[str, Any]) -> tuple[str, str]:
    """The scenario's name and its text. A bundled example keeps its own comments."""
    document = open_source(source)
    if document.folder == EXAMPLES and not overrides:
        return document.name, (EXAMPLES / document.origin).read_text(encoding="utf-8") + _unused_keys(document.data)
    scenario = build(document, overrides)
    return scenario.line.name, scenario_text(scenario, _COMMENTS) + _unused_keys(scenario_data(scenario))


def _unused_keys(data: Mapping[str, Any]) -> str:
    hints = [f"\n# {_COMMENTS[key]}\n# {key}: {example}\n" for key, example in _EXAMPLES.items() if key not in data]
    return _MORE + "".join(hints) if hints else ""
