"""The keys under `table`."""

from scenarios.document.section import Section


class TableSection(Section):
    sheet: str | None = None
    layout: str | None = None
    job_column: str | None = None
    machine_columns: list[str] | None = None
    decimal: str | None = None
    encoding: str | None = None
