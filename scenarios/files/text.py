"""The one place where a user's file becomes text."""

import codecs
import logging
from pathlib import Path

from scenarios.files.code_pages import likely_code_page
from twin import InputError

logger = logging.getLogger("flowtwin")

MOST_BYTES = 100_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 4096


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) <= MOST_BYTES:
            with path.open("rb") as file:
                # A pipe or device has no size, so the read is bounded too.
                if len(content := file.read((size or MOST_BYTES) + 1)) <= MOST_BYTES:
                    return content
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    raise InputError(f"{path}: is larger than the limit of {MOST_BYTES // 10**6} MB")


def read_text(path: Path, encoding: str | None = None) -> str:
    """The file's text, with every kind of line end turned into a newline. A guessed encoding causes a notice."""
    text, guess = decode(read_bytes(path), str(path), encoding)
    if guess:
        logger.info("%s is not UTF-8, so it is read as %s. If names look wrong, save it as UTF-8.", path, guess)
    return text


def decode(content: bytes, origin: str, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed. A byte-order mark wins over `encoding`."""
    known = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _wide_encoding(content)
    guess = None if known or _is_utf8(content) else likely_code_page(content)
    name = known or guess or "utf-8"
    try:
        text = content.decode(name)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{origin}:{line}: is not {name} text; save it as UTF-8, or name its encoding") from None
    except (LookupError, ValueError):
        raise InputError(
            f"{origin}: there is no encoding {name!r}; try utf-8, utf-16, cp1252, cp1250, cp1251, gbk or shift-jis"
        ) from None
    # Old exports end with Ctrl-Z or padding, and joined files have byte-order marks inside.
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(f"{origin}:1: is neither text nor a workbook; save it as CSV or xlsx")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), guess


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False


def _wide_encoding(content: bytes) -> str | None:
    """Without a mark, UTF-16 and UTF-32 show in the zero bytes of their digits and separators."""
    sample = content[:_SAMPLE].rstrip(b"\0")
    zeros = [sample[offset::4].count(0) for offset in range(4)]
    if sum(zeros) * 8 <= len(sample):
        return None
    if min(zeros[1], zeros[2]) * 8 > len(sample):
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"
