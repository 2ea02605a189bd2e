"""What a SOURCE refers to. An existing file wins over a name."""

import os
from pathlib import Path

from scenarios.catalog import benchmark_name, benchmark_times, example_path, unknown_source
from scenarios.document.document import Document
from scenarios.document.table_section import TableSection
from scenarios.tables import Table, read_table
from twin import InputError

SCENARIO_SUFFIXES = (".yaml", ".yml", ".json")


def open_source(source: str | os.PathLike[str]) -> Document:
    """A scenario file as it is; anything else as a scenario with only `jobs`."""
    text = os.fspath(source)
    path, instance = _file_and_instance(text, Path())
    if path is None:
        if example := example_path(text):
            return Document.read(example, origin=example.name)
        if name := benchmark_name(text):
            return Document({"jobs": text}, name)
        raise InputError(unknown_source(text, Path()))
    if path.suffix.lower() in SCENARIO_SUFFIXES and instance is None:
        return Document.read(path)
    return Document({"jobs": text}, f"{path.stem}-{instance}" if instance else path.stem, origin=str(path))


def find_table(reference: str, folder: Path, options: TableSection, time_unit: str | None = None) -> Table:
    """The times that a scenario's `jobs` names: a file, `FILE:INSTANCE`, or a benchmark."""
    path, instance = _file_and_instance(reference, folder)
    if path is not None:
        return read_table(path, options, instance, time_unit)
    if name := benchmark_name(reference):
        return Table(benchmark_times(name))
    raise InputError(f"jobs: {unknown_source(reference, folder, examples=False)}", ("jobs",))


def _file_and_instance(text: str, folder: Path) -> tuple[Path | None, str | None]:
    before, _, after = text.rpartition(":")
    for name, instance in ((text, None), (before, after)):
        path = folder / os.path.expanduser(name)
        if name and os.path.exists(path) and not os.path.isdir(path):
            return path, instance
    return None, None
