"""The one way to read a source."""

import os
from typing import Any

from numpy.typing import ArrayLike

from scenarios.document.building import build
from scenarios.document.document import Document
from scenarios.document.schema import ScenarioFile
from scenarios.document.validation import validated
from scenarios.scenario import Scenario
from scenarios.sources import open_source
from scenarios.tables.reading import read_frame
from twin import Line


def load(source: str | os.PathLike[str] | ArrayLike, /, **overrides: Any) -> Scenario:
    """Read a scenario file, a table of times, a benchmark (`ta001`, `rec11`) or a bundled example.

    A data frame is understood as a table in a file is. An array or nested lists have a row for each job.
    `overrides` are scenario keys that replace the source's, as in `load("ta001", buffers=0)`.
    """
    if isinstance(source, str | os.PathLike):
        return build(open_source(source), overrides)
    return build(_document(source, overrides), overrides)


def _document(source: Any, overrides: dict[str, Any]) -> Document:
    if hasattr(source, "columns"):
        keys = validated(ScenarioFile, Document({"jobs": "frame"}, "").with_values(overrides).data)
        table = read_frame(source, keys.table, keys.units.time if keys.units else None)
        line = Line(table.times, jobs=table.jobs, machines=table.machines)
    else:
        line = Line(source)
    jobs = dict(zip(line.jobs, line.times.tolist(), strict=True))
    return Document({"jobs": jobs, "machines": [machine.name for machine in line.machines]}, line.name)
