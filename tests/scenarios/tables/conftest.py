import logging

import pytest

from scenarios import load


@pytest.fixture
def read(tmp_path, monkeypatch, caplog):
    """Saves text, where ` / ` ends a line, and returns the line that it holds and the notice about it."""
    monkeypatch.chdir(tmp_path)
    caplog.set_level(logging.INFO, "flowtwin")

    def read(text, source="t.csv", units=None, **options):
        (tmp_path / source.partition(":")[0]).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        caplog.clear()
        line = load(source, table=options, units=units and {"time": units, "power": "kW"}).line
        (notice,) = caplog.messages
        return line, notice

    return read
