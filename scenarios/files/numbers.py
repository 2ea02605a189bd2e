"""Numbers and durations as people type them."""

import re
import unicodedata
from collections.abc import Iterable

from twin.model.units import SECONDS


class Stored(str):
    """A number that a workbook stored as one, so its point is a decimal point whatever the other cells say."""

    __slots__ = ()


_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([.,' ])(?:[0-9]{2,3}\2)*[0-9]{3})(?:(?!\2)([.,])([0-9]*))?")
# A thousand and more, or a little over one.
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_CLOCK = re.compile(r"(?:([0-9]{1,6}) days?,? )?([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?(?:[.,]([0-9]+))?")
_AMOUNT = re.compile(r"([0-9][0-9.,]*) ?([^\W\d]+)\.? ?")
_LOOK_ALIKES = str.maketrans("−’", "-'")
_LONGEST = 60
_UNIT_WORDS = {
    "s": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi sekundy с сек 秒 초",
    "min": "m min mins minute minutes minuten minuto minutos minuti minut minuty мин минуты 分 分钟 分鐘 분",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore godz godziny hod uur ч час часы 小时 小時",
    "d": "d day days tag tage jour jours día días dias giorni dni дн дни 天",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    """s, min, h or d."""
    return _UNITS.get(word.lower().rstrip("."))


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """None unless the cell is a number. `decimal` settles only what could go either way, such as 1,234."""
    if len(cell) > _LONGEST:
        return None
    if isinstance(cell, Stored) or (cell.isascii() and cell.isdecimal()):
        return float(cell)
    text = _tidy(cell)
    if _DOUBTFUL.fullmatch(text) and decimal not in text:
        return float(text.replace(",", "").replace(".", ""))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if match := _GROUPED.fullmatch(text):
        return float(f"{match[1].replace(match[2], '')}.{match[4] or 0}")
    return None


def decimal_mark(cells: Iterable[str], separator: str | None = None) -> str | None:
    """The mark that these cells use, or None if `is_doubtful` holds for one and the others do not settle it."""
    texts = {_tidy(cell) for cell in cells if not isinstance(cell, Stored)}
    doubtful = {text for text in texts if _DOUBTFUL.fullmatch(text)}
    shown = {mark for text in texts - doubtful if (mark := _mark_shown(text))}
    if len(shown) == 1:
        return shown.pop()
    if not doubtful:
        return "."
    marks = {text[-4] for text in doubtful}
    ungrouped = any(len(text) > 3 and text.isdecimal() for text in texts)
    if not shown and len(marks) == 1 and (ungrouped or (marks == {"."} and separator in (",", " "))):
        return marks.pop()
    return None


def is_doubtful(cell: str) -> bool:
    return not isinstance(cell, Stored) and bool(_DOUBTFUL.fullmatch(_tidy(cell)))


def parse_duration(cell: str, decimal: str = ".", *, minutes_first: bool = False) -> float | None:
    """The seconds in `0:45`, `1:02:30`, `12 min`, `1h 30m` or `PT45M`. Two parts are h:mm unless `minutes_first`."""
    if len(cell) > _LONGEST:
        return None
    text = _tidy(cell)
    if match := _CLOCK.fullmatch(text):
        days, first, second, third = (int(part or 0) for part in match.groups()[:4])
        fraction = float(f"0.{match[5] or 0}")
        if match[4] is None and (minutes_first or match[5]):
            return days * 86400 + first * 60 + second + fraction
        return days * 86400 + first * 3600 + second * 60 + third + fraction
    text = re.sub(r"(?<=[0-9]h)([0-5][0-9])$", r"\1min", text.removeprefix("PT"))
    if not text or _AMOUNT.sub("", text):
        return None
    seconds = 0.0
    for amount, word in _AMOUNT.findall(text):
        value, unit = parse_number(amount, decimal), unit_named(word)
        if value is None or unit is None:
            return None
        seconds += value * SECONDS[unit]
    return seconds


def _tidy(cell: str) -> str:
    """Without full-width digits, special spaces, and the marks that force a spreadsheet to keep text."""
    text = cell if cell.isascii() or re.search("[¹²³¼-¾⁰-⁹]", cell) else unicodedata.normalize("NFKC", cell)
    return text.translate(_LOOK_ALIKES).strip().removeprefix("'")


def _mark_shown(text: str) -> str | None:
    if _PLAIN.fullmatch(text):
        return "." if "." in text else "," if "," in text else None
    match = _GROUPED.fullmatch(text)
    return match and (match[3] or {".": ",", ",": "."}.get(match[2]))
