"""The one way to read a source."""

import os
from typing import Any

from scenarios.document.building import build
from scenarios.scenario import Scenario
from scenarios.sources import open_source


def load(source: str | os.PathLike[str], /, **overrides: Any) -> Scenario:
    """Read a scenario file, a table of times, a benchmark (`ta001`, `rec11`) or a bundled example.

    `overrides` are scenario keys that replace the source's, as in `load("ta001", buffers=0)`.
    """
    return build(open_source(source), overrides)
