"""A program that turns a workbook on standard input into pickled sheets on standard output.

calamine allocates a sheet's whole rectangle, and ends the process when that fails. A small file can ask for
terabytes, so calamine runs here, apart from flowtwin and under a cap on memory.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

MOST_MEMORY = 1_000_000_000


def _sheets(content: bytes, wanted: str, room: int) -> list[tuple[str, bool, Any]]:
    """Each sheet's name, whether it is visible, and its rows: None if not asked for, or their size if too many."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    names = [about.name.strip().casefold() for about in listed]
    if wanted.isdecimal() and wanted not in names and 1 <= int(wanted) <= len(names):
        wanted = names[int(wanted) - 1]
    sheets = []
    for about, name in zip(listed, names, strict=True):
        rows: Any = None
        if wanted in ("", name):
            sheet = book.get_sheet_by_name(about.name)
            size = (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            rows = size if size > room else sheet.to_python(skip_empty_area=False)
            room -= size if size <= room else 0
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return sheets


def main() -> None:
    # Windows has no such cap, and a lower one may be in force already.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    pickle.dump(_sheets(sys.stdin.buffer.read(), sys.argv[1], int(sys.argv[2])), sys.stdout.buffer)


if __name__ == "__main__":
    main()
