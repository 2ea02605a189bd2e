"""The one place where a user's file becomes text."""

import codecs
from pathlib import Path

from twin import InputError

MOST_BYTES = 100_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        # A pipe or device has no size, so the read is bounded too.
        if path.stat().st_size <= MOST_BYTES:
            with path.open("rb") as file:
                if len(content := file.read(MOST_BYTES + 1)) <= MOST_BYTES:
                    return content
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    raise InputError(f"{path}: is larger than the limit of {MOST_BYTES // 10**6} MB")


def read_text(path: Path) -> str:
    """The file's text, with every kind of line end turned into a newline."""
    content = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}:{line}: is not UTF-8 text; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
