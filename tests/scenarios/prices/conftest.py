import json

import pytest

from scenarios import load
from twin import simulate


@pytest.fixture
def priced_line(tmp_path):
    """One machine that draws a steady 100 kW, on the prices in this text or these bytes."""

    def make(content, start="2026-10-25 00:00", hours=5, **tariff):
        (tmp_path / "prices.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        keys = {"units": {"time": "h", "power": "kW"}, "jobs": {"A": [hours]}, "speeds": [1], "power": [100]}
        keys |= {"start": start, "tariff": {"prices": "prices.csv", **tariff}}
        (tmp_path / "line.yaml").write_text(json.dumps(keys))
        return load(tmp_path / "line.yaml").line

    return make


@pytest.fixture
def cost(priced_line):
    return lambda *arguments, **keys: simulate(priced_line(*arguments, **keys)).cost
