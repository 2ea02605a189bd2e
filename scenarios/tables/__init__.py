"""Tables of processing times, in the forms that people keep them."""

from scenarios.tables.reading import read_table
from scenarios.tables.table import Table

__all__ = ["Table", "read_table"]
