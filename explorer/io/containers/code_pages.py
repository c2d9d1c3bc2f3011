"""Which code page a file that is not Unicode is in.

Detectors are trained on prose, and often miss on a list of names. So a reading must also make words: its letters
belong to one language, and have no symbols or capitals among them. chardet ranks the readings that pass.
"""

import codecs
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from explorer.errors import shorten
from explorer.graph.questions import Choice, choice

TITLES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "iso8859-2": "Central European (ISO)",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
EAST_ASIAN = ("cp932", "gb18030", "big5", "cp949")
_ESTONIAN = "õäöüšž"
_WESTERN = ("àâçéèêëîïôûùüœ", "äöüßé", "áéíóúñü", "ãõáàâçéêíóôú", "æøåé", "åäöé", "àèéìòù", "àèéíïòóúüç", _ESTONIAN)
_ICELANDIC = "áðéíóúýþæö"  # without its accents it is what Turkish looks like in the Western code page
_TURKISH = ("çğıİöşüâ",)
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    **dict.fromkeys(("cp1252", "mac-roman", "cp850"), _WESTERN),
    **dict.fromkeys(("cp1250", "iso8859-2"), _CENTRAL),
    "cp1254": _TURKISH,
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", _ESTONIAN),
}
_SYMBOL_IN_A_WORD = re.compile(
    r"[^\W\d_](?:[^\w\s\x00-\x7f’´–—·…\u0e31-\u0e4e\u05b0-\u05c7\u064b-\u0652]+|[¹²³ºª¼½¾])[^\W\d_]"
)
# Spellings that no language of a code page has, but that other code pages' words take on when read in it.
_MISSPELT = {
    _WESTERN: re.compile(
        r"\b[ðÐ]|[a-z]þ|[àè][aeiou]|[ìòù][a-z]|às\b|ã(?![oes]|\b)|ç[eièb-df-hj-np-tv-z]|[õæ]\b(?<![bfnr]æ)|[^aeiou]ë\b"
    ),
    _TURKISH: re.compile(r"\bĞ"),
}
_MOST_WORDS = 400
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


class Reading(NamedTuple):
    """`fit` is the share of the words that look right."""

    encoding: str
    words: list[str]
    fit: float

    @property
    def example(self) -> str:
        return shorten(", ".join(self.words[:3]), 50)

    def as_choice(self) -> Choice:
        return choice(f"{TITLES[self.encoding]} ({self.example})", encoding=self.encoding)


def decode(data: bytes, encoding: str) -> str:
    if encoding == "cp1252":  # Windows leaves five bytes unassigned, and reads them as Latin-1 does
        return codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0]
    return data.decode(encoding)


def likely_readings(data: bytes) -> list[Reading]:
    """The different ways in which the file's words could be read, likeliest first."""
    import chardet

    start = max(re.search(rb"[\x80-\xff]|\Z", data).start() - 30, 0)  # type: ignore[union-attr]
    pieces = re.split(rb"[\x00-\x2f:;]+", data[start : start + 500_000])
    words = [word for word in dict.fromkeys(pieces) if not word.isascii() and len(word) < 200][:_MOST_WORDS]
    sample = b" ".join(words)
    detected = chardet.detect_all(sample, ignore_threshold=True, include_encodings=list(TITLES))
    trust = {codecs.lookup(each["encoding"]).name: each["confidence"] for each in detected if each["encoding"]}
    readings: dict[str, Reading] = {}
    for encoding in TITLES:
        try:
            text = decode(sample, encoding)
        except UnicodeError:
            continue
        readings.setdefault(text, Reading(encoding, text.split(" "), _fit(text.split(" "), encoding)))

    def standing(reading: Reading) -> tuple[float, bool, bool, float]:
        is_common = reading.encoding not in ("mac-roman", "cp850", "iso8859-2")
        return reading.fit, reading.encoding == "cp1252", is_common, trust.get(reading.encoding, 0.0)

    return sorted(readings.values(), key=standing, reverse=True)


def _fit(words: list[str], encoding: str) -> float:
    """Names from many countries may stand in one file, but most are usually of one language."""
    sound = [word for word in words if _is_well_formed(word, encoding)]
    if encoding not in _ALPHABETS:
        return len(sound) / len(words)
    letters = [{each if each == "İ" else each.lower() for each in word if _is_foreign_letter(each)} for word in sound]
    alphabets = _ALPHABETS[encoding]
    if any(own & set("áéíóúæ") for own in letters) and alphabets is _WESTERN:
        alphabets = (*alphabets, _ICELANDIC)
    spelt = [[own <= set(alphabet) for own in letters] for alphabet in alphabets]
    in_any, in_one = sum(map(any, zip(*spelt, strict=True))), max(map(sum, spelt))
    return (0.9 * in_any + 0.1 * in_one) / len(words)


def _is_foreign_letter(letter: str) -> bool:
    return letter.isalpha() and not letter.isascii()


def _is_well_formed(word: str, encoding: str) -> bool:
    foreign = [each for each in word if not each.isascii()]
    if any(unicodedata.category(each) in ("Cc", "Co", "Cn") or "\u2500" <= each <= "\u25ff" for each in foreign):
        return False
    if encoding in EAST_ASIAN:
        return _is_everyday(foreign, encoding) and not re.search(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][a-z]", word)
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return False
    if _SYMBOL_IN_A_WORD.search(word):
        return False
    has_plain_letters = re.search("[A-Za-z]", word) is not None
    if encoding in _ALPHABETS:
        is_glued = re.match(r"[^\w\0-\x7f¿¡«“‘„€]\w", word) or re.search(r"[a-z][¹³±¶¥§¼¾¿¸]", word)
        is_run = len(foreign) > 3 and len(foreign) > 0.7 * len(word)
        misspelt = _MISSPELT.get(_ALPHABETS[encoding])
        return not (is_glued or is_run or (misspelt and misspelt.search(word))) and (
            has_plain_letters or len(foreign) < 2
        )
    has_symbols = any(unicodedata.category(each)[0] not in "LMP" for each in foreign)
    return not has_plain_letters and not has_symbols and not re.search(r"\b[ΐΰ]|ς\w", word)


def _is_everyday(letters: list[str], encoding: str) -> bool:
    """Each of these code pages keeps its common letters in one range of leading bytes."""
    first, last = {"cp932": (0x81, 0x98), "gb18030": (0xB0, 0xD7), "big5": (0xA4, 0xC6), "cp949": (0xB0, 0xC8)}[
        encoding
    ]
    codes = [letter.encode(encoding, "replace") for letter in letters]
    lowest_second = 0xA1 if encoding in ("gb18030", "cp949") else 0x40
    common = sum(len(code) == 2 and first <= code[0] <= last and code[1] >= lowest_second for code in codes)
    return common > 0.6 * len(codes)
