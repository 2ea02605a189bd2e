"""A commented scenario for a user to edit."""

from collections.abc import Mapping
from typing import Any

from scenarios.catalog import EXAMPLES
from scenarios.document.building import build
from scenarios.document.writer import scenario_text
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
    "solver": "How `flowtwin solve` searches.",
    "schedule": "The schedule that `flowtwin simulate` runs. Gears count from 1.",
    "result": "A claim, which `flowtwin validate` checks to the digits given.",
}
_UNITS_HINT = "\n# To get energy in kWh, say what the times and powers are in:\n# units: {time: min, power: kW}\n"


def starter_text(source: str, overrides: Mapping[str, Any]) -> tuple[str, str]:
    """The scenario's name and its text. A bundled example keeps its own comments."""
    document = open_source(source)
    if document.folder == EXAMPLES and not overrides:
        return document.name, (EXAMPLES / document.origin).read_text(encoding="utf-8")
    scenario = build(document, overrides)
    return scenario.line.name, scenario_text(scenario, _COMMENTS) + ("" if scenario.line.units else _UNITS_HINT)
