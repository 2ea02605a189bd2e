"""Guessing the code page of text that is not Unicode.

A table may hold only three or four words, too few for statistics. So the usual code pages are tried first, for
one in which those words are spelt as some language spells; charset-normalizer decides the rest.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

_SAMPLE_WORDS = 2000
_SYMBOLS = frozenset("\xa0€£°µ²³×–—‘’“”„«»…·•§±№ºª®™½")
_WESTERN = ("äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü¿¡", "áâãàçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_TURKISH = ("çğıİöşüâ",)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž")
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"
_GREEK = "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ"


def likely_code_page(content: bytes) -> str:
    # Only GB18030 spells characters with digits, and it starts the European ones so.
    if re.search(rb"\x81[0-9][\x81-\xfe][0-9]", content) and "\ufffd" not in content.decode("gb18030", "replace"):
        return "gb18030"
    runs = (match[0] for match in re.finditer(rb"[^\x00-\x3f]+[0-9]?", content[:1_000_000]))
    words = [word for word in dict.fromkeys(runs) if not word.isascii()][:_SAMPLE_WORDS]
    for name, is_plausible in _CODE_PAGES if words else ():
        try:
            if is_plausible(b" ".join(words).decode(name)) and content.decode(name):
                return name
        except UnicodeError:
            continue
    from charset_normalizer import from_bytes

    usual = [name for name, _ in _CODE_PAGES]
    best = from_bytes(content, cp_isolation=[*usual, "cp1255", "cp1256", "cp874"]).best()
    return best.encoding if best else "latin-1"


def _foreign(text: str) -> set[str]:
    diameter = "[Øø](?![A-Za-z])"
    return {letter for letter in re.sub(diameter, "", text) if not letter.isascii()} - _SYMBOLS


def _is_well_formed(text: str) -> bool:
    """No symbol inside a word, and no accented capital after a small letter."""
    return not re.search(r"[^\W\d][£°²³×“”„«»…•§±ºª®™½‘]+[^\W\d]", text) and not any(
        before.islower() and after.isupper() and not after.isascii() for before, after in pairwise(text)
    )


def _is_latin(alphabets: tuple[str, ...], text: str) -> bool:
    letters = _foreign(text)
    accents_alone = re.search("[¡-ž]{5}", text) or (
        re.search("[¡-ž]{2}", text) and not re.search("[A-Za-z][À-ž]|[À-ž][a-z]", text)
    )
    fits = any(letters <= set(alphabet + alphabet.upper()) for alphabet in alphabets)
    return fits and not accents_alone and _is_well_formed(text)


def _is_script(alphabet: str, vowels: str, text: str) -> bool:
    mixed = re.search("[A-Za-z][Ͱ-ӿ]|[Ͱ-ӿ][A-Za-z]", text)
    speakable = all(set(word) & set(vowels) for word in re.findall("[Ͱ-ӿ]{5,}", text.lower()))
    return _foreign(text.lower()) <= set(alphabet) and not mixed and speakable and _is_well_formed(text)


def _is_everyday(encoding: str, last: bytes, text: str) -> bool:
    """East Asian code pages put their everyday characters first, up to `last`."""
    codes = [letter.encode(encoding, "replace") for letter in _foreign(text)]
    return sum(len(code) == 2 and code <= last for code in codes) > 0.85 * len(codes)


def _is_korean(text: str) -> bool:
    """Hangul takes the same bytes as everyday Chinese, so it needs a telling word, or length."""
    letters = _foreign(text)
    telling = re.search("작업|기계|공정|설비|제품|시간", text) or len(letters) >= 12
    return bool(telling) and _is_everyday("euc-kr", b"\xc8\xfe", text) and all("가" <= one <= "힣" for one in letters)


_CODE_PAGES: tuple[tuple[str, Callable[[str], bool]], ...] = (
    ("cp1252", partial(_is_latin, _WESTERN)),
    ("cp1250", partial(_is_latin, _CENTRAL)),
    ("cp1254", partial(_is_latin, _TURKISH)),
    ("cp1251", partial(_is_script, _CYRILLIC, "аеёиоуыэюяіїєъ")),
    ("cp949", _is_korean),
    ("gb18030", partial(_is_everyday, "gb2312", b"\xd7\xf9")),
    ("cp1257", partial(_is_latin, _BALTIC)),
    ("cp1253", partial(_is_script, _GREEK, "αεηιουωάέήίόύώ")),
    ("mac-roman", partial(_is_latin, _WESTERN)),
    ("cp850", partial(_is_latin, _WESTERN)),
    ("cp932", partial(_is_everyday, "shift-jis", b"\x98\x72")),
    ("cp950", partial(_is_everyday, "big5", b"\xc6\x7e")),
    ("cp1252", partial(_is_latin, ("".join(_WESTERN),))),
)
