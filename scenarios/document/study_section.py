"""The keys under `study`."""

from typing import Any

from scenarios.document.section import Section


class StudySection(Section):
    vary: dict[str, list[Any]] | None = None
    """Scenario keys, dotted where nested, and the values to try. Every combination is run."""
    runs: int = 10
    seed: int = 1
